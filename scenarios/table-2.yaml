# The 1978 report's Table II: fifteen codes on the twelve city transit problems, on the CDC 6600.
# The 1978 report does not say how its runs were set up. docs/validation.md gives the evidence for these settings,
# and docs/codes.md lists those that depart from its text.
title: "Table II of the 1978 report: city transit problems on the CDC 6600"
question: Which program of 1978 finds a city's shortest paths most cheaply on the CDC 6600?
about: >-
  This simulates an experiment that Klingman, Mote and Whitman ran in 1978: programs find shortest paths in four
  small cities (transit-1 to 4), four medium ones (5 to 8) and four large ones (9 to 12). The machine's prices and
  the programs' settings were fitted to their results, so agreement with them is no independent test. A program cannot run
  if its tables do not fit in memory.
compare: code
networks: [transit-1, transit-2, transit-3, transit-4, transit-5, transit-6,
           transit-7, transit-8, transit-9, transit-10, transit-11, transit-12]
machines: [cdc6600]
roots: 3
memory_words: 70000
between_roots: kept     # a buffer stays warm from one root to the next
preload: free           # the clock starts after the first load
codes:
  - C2
  - C2V10
  - C2V13
  - C5V3
  - C5V6
  - {name: C5V7, buffer_words: 2000, sequential: true}
  - S1V1
  - {name: S1V2, program_words: 2000, header_words: 1}    # as Table VI's counts of stars imply
  - {name: S1V3, program_words: 2000, header_words: 1}
  - S2
  - S2A

  # Table VII. Its arrays alone fill up to 70,100 words, so the program came on top.
  # A run uses up the arcs in these codes' buffer, and each root pays to load it again.
  # By the table's footnote, problem 1 needed no paging: its windows hold whole stars.
  - {name: S2V1, <<: &small {memory_words: 77100, preload: billed, networks: [transit-1, transit-3]}}
  - {name: S2V2, <<: *small}
  - {name: S2V3, <<: *small, jsize: 6}
  - {name: S2V4, <<: *small, jsize: 6}

  - {name: S2V1, <<: &dense {<<: *small, networks: [transit-2, transit-4], isize: 10}, ksize: 70}
  - {name: S2V2, <<: *dense, ksize: 70}
  - {name: S2V3, <<: *dense, ksize: 45, jsize: 6}
  - {name: S2V4, <<: *dense, ksize: 45, jsize: 6}

  # Where Table VII is silent, a problem takes its twin's values, and a code its neighbour's.
  - {name: S2V1, <<: &medium {<<: *small, networks: [transit-5, transit-6, transit-7, transit-8], isize: 3}, ksize: 90}
  - {name: S2V2, <<: *medium, ksize: 90}
  - {name: S2V3, <<: *medium, ksize: 70, jsize: 3, networks: [transit-5, transit-7]}
  - {name: S2V4, <<: *medium, ksize: 70, jsize: 3, networks: [transit-5, transit-7]}
  - {name: S2V3, <<: *medium, ksize: 70, jsize: 6, networks: [transit-6, transit-8]}
  - {name: S2V4, <<: *medium, ksize: 70, jsize: 6, networks: [transit-6, transit-8]}

  - {name: S2V1, <<: &large {<<: *small, networks: [transit-9, transit-10, transit-11, transit-12], isize: 1, ksize: 8}}
  - {name: S2V2, <<: *large}
  - {name: S2V3, <<: *large, jsize: 5}
  - {name: S2V4, <<: *large, jsize: 5}
