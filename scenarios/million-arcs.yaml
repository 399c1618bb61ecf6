# The 1978 report's promise: a million variables and several thousand equations in 70,000 words.
# The arcs fill two million words, 29 times the job's memory.
title: A million arcs in 70,000 words
question: Which program is cheapest on a million arcs, with 70,000 words of memory?
about: >-
  Six programs of 1978 find the shortest paths in one random network. It fills two million words on disk, which is
  29 times the memory that a program gets, and ten times the largest that was timed in 1978, so these bills are
  predictions. S2V6 and S2V8 start from arcs that are already sorted by length. That sort is not billed, and for a
  single run it would undo a small lead.
compare: code
networks:
  - {name: million-arcs, random: {nodes: 4000, arcs: 1000000, max_length: 1000}}
machines: [cdc6600]
codes: [S1V1, S1V2, S2V6, S2V8, C2V10, C5V7]
roots: 1
memory_words: 70000
