# Four codes on a city of 5,020 nodes, whose 30,000 arcs fill 60,000 words on disk.
# S1V1 has no buffer, so its line is flat. C5V7 takes the buffer as one page. It was measured in 1978
# only with pages of 2,000 words, so the rest of its curve is an extrapolation.
title: A larger buffer lowers the bill of only two of these four programs
question: Does a larger buffer lower the bill?
about: >-
  Four programs of 1978 find the shortest paths in one city, whose streets fill 60,000 words on disk. Each runs on
  two computers of that time, with more and more of its memory as a buffer for what it reads. The smallest buffer
  cannot hold the busiest node's arcs, and the largest leaves no room for a program's other tables.
seed: 1978
networks: [transit-5]
machines: [cdc6600, ki10]
codes: [S1V1, S1V2, C2V10, C5V7]
roots: 2
memory_words: 100000    # more than the 1978 report's 70,000, so that the whole network can fit
sweep:
  buffer_words: [500, 1000, 2000, 4000, 8000, 16000, 32000, 45000, 60000, 80000]
