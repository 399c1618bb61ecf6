# The 1978 report's Table III: five codes on problems 5 and 6, on the DEC KI10, set up as in table-2.
# record_words says that the packed files kept the CDC's 64-word records, one to a 128-word block.
# It is inferred from these ten times, and the 1978 report's text points against it (docs/codes.md).
title: "Table III of the 1978 report: city transit problems on the DEC KI10"
question: Which program of 1978 finds a city's shortest paths most cheaply on the DEC KI10?
about: >-
  This simulates an experiment that Klingman, Mote and Whitman ran in 1978: programs find shortest paths in two
  cities of 5,020 nodes, of which transit-6 has nearly twice the arcs. The machine's prices and the programs' settings were
  fitted to their results, so agreement with them is no independent test.
compare: code
networks: [transit-5, transit-6]
machines: [ki10]
roots: 3
memory_words: 70000
between_roots: kept
preload: free
codes:
  - C2V10
  - C5V3
  - {name: C5V7, buffer_words: 2000, sequential: true}
  - {name: S1V2, program_words: 2000, header_words: 1, record_words: 64}
  - {name: S2V4, networks: [transit-5], jsize: 3,
     <<: &s2 {memory_words: 77100, preload: billed, isize: 3, ksize: 70, ltemp_words: 512, record_words: 64}}
  - {name: S2V4, networks: [transit-6], jsize: 6, <<: *s2}
