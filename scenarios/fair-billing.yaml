# Section 8.1 of the 1978 report claims that S1V2 would be the cheapest code on the CDC 6600
# if a request were billed for the words that it moved, and not for 512.
# The codes are set up as in table-2, on a medium and a large city, each sparse and dense.
title: Does S1V2 win if a small request is billed only for the words that it moves?
question: Does S1V2 win once a small request is no longer overcharged?
about: >-
  In 1978 the CDC 6600 billed every disk request for at least 512 words, however few it moved. The 1978 report
  claims that its shortest-path program S1V2, which makes many small requests, would be cheapest without that. Here
  four programs solve two medium cities (transit-5 and 6) and two large ones (9 and 10). The minimum runs from 64
  words, which is the least that the disk can move, up to the real 512.
compare: {between: code, only: {min_words: 64}}
networks: [transit-5, transit-6, transit-9, transit-10]
machines: [cdc6600]
roots: 3
between_roots: kept
preload: free
codes:
  - {name: S1V2, program_words: 2000, header_words: 1}
  - C2V10
  - {name: C5V7, sequential: true}
  - {name: S2V4, networks: [transit-5], jsize: 3, <<: &s2 {memory_words: 77100, preload: billed, isize: 3, ksize: 70}}
  - {name: S2V4, networks: [transit-6], jsize: 6, <<: *s2}
  - {name: S2V4, networks: [transit-9, transit-10], isize: 1, jsize: 5, ksize: 8, <<: *s2}
sweep:
  machine.tariff.min_words: [64, 128, 192, 256, 320, 384, 448, 512]
