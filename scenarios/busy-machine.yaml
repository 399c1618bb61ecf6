# Section 1 of the 1978 report says that a job which takes less memory gets through a busy machine sooner.
# Five other jobs of 45,000 words are there first. Two fit at once, which leaves 41,072 words free.
title: A job that fits in the free memory can get through much sooner
question: Does a small job get through a busy machine sooner?
about: >-
  A job finds shortest paths on a CDC 6600 that it shares with five other jobs. They came first, and ask for 45,000
  words each, so two are running and three are waiting. The job must choose how much memory to ask for. With less it
  may start sooner, but may have to read the disk more often.
compare: memory_words
networks: [transit-1]
codes: [S1V2, C2V10, C5V7]
roots: 2
arrive_s: 5
other_jobs:
  - {name: C2V10, memory_words: 45000, copies: 5, every_s: 1}
sweep:
  memory_words: [26000, 30000, 35000, 41000, 41500, 50000, 60000, 70000, 80000]
