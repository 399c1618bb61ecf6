# The 1978 report's Table IV: nine codes on the ten random networks of 1,000 nodes, on the CDC 6600.
# The 1978 report does not say how its runs were set up. docs/validation.md gives the evidence for these settings.
title: "Table IV of the 1978 report: random networks on the CDC 6600"
question: Which program of 1978 is cheapest on random networks, on the CDC 6600?
about: >-
  This simulates an experiment that Klingman, Mote and Whitman ran in 1978: programs find shortest paths in ten
  random networks, each named for its number of arcs and its longest arc. The machine's prices and the programs' settings
  were fitted to their results, so agreement with them is no independent test.
compare: code
networks: [random-20000-200, random-40000-200, random-60000-200, random-80000-200, random-100000-200,
           random-20000-10000, random-40000-10000, random-60000-10000, random-80000-10000, random-100000-10000]
machines: [cdc6600]
roots: 3
memory_words: 70000
between_roots: kept     # a buffer stays warm from one root to the next
preload: billed
codes:
  - C2V10
  - C2V13
  - C5V3
  - C5V6
  - {name: C5V7, buffer_words: 2000, sequential: true}
  - {name: S1V2, program_words: 2000, header_words: 1, between_roots: cleared}    # each root loads
  - {name: S1V3, program_words: 2000, header_words: 1, between_roots: cleared}

  # Table VII. Its arrays alone fill the 70,000 words, so the program came on top.
  - name: S2V6
    <<: &short
      networks: [random-20000-200, random-40000-200, random-60000-200, random-80000-200, random-100000-200]
      memory_words: 77100
      isize: 31
    ltemp_words: 128
  - {name: S2V8, <<: *short, jsize: 9, ltemp_words: 512}
  - name: S2V6
    <<: &long
      networks: [random-20000-10000, random-40000-10000, random-60000-10000, random-80000-10000, random-100000-10000]
      memory_words: 77100
      isize: 26
    ltemp_words: 128
  - {name: S2V8, <<: *long, jsize: 9, ltemp_words: 512}
