# Who has the lowest bill on the 1978 report's medium and large cities? docs/sift.md gives the rules.
# To enter, save a copy (machinesim show challenge > mine.yaml) and add your code's line at the end.
# Every code gets the same rules here, which are stricter than those that the 1978 runs seem to have had:
# see the scenario table-2. So S2V4 has less room than it had then, and too little for the large cities.
title: "The challenge: the lowest bill in 70,000 words"
question: Which program finds shortest paths for the lowest bill in 70,000 words of memory?
about: >-
  Three of the best programs of 1978 and a new one, sift, find the shortest paths in eight cities that are too big
  for memory. sift and S2V4 start from arcs that are already sorted by length, and that sort is not billed. With it,
  sift needs about two runs on a city to come out ahead.
compare: code
networks: [transit-5, transit-6, transit-7, transit-8, transit-9, transit-10, transit-11, transit-12]
machines: [cdc6600]
roots: 3
memory_words: 70000
program_words: 7000       # of those 70,000
between_roots: cleared    # nothing is kept from one root to the next
preload: billed           # every load is paid for
codes:
  - S1V2
  - S2V4
  - C5V7
  - sift
  # - my_code.py:heap
