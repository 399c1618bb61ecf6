# Section 8.3 of the 1978 report tried no pure grids, as it expected them to behave as its cities do.
# Each grid here has the streets of the city after it, and no express arcs or terminals.
# (That grid_degree is just enough for the streets.) The codes are set up as in table-2.
title: Do plain street grids behave as full cities do?
question: Does one program win both on plain street grids and in full cities?
about: >-
  Four programs of 1978 find shortest paths in two cities, transit-5 and transit-9, which are street grids with
  express routes and hubs added. grid-50x100 and grid-75x100 are the same two with the streets alone. Plain grids
  were never timed in 1978, so there is nothing to check those bills against.
compare: code
networks:
  - {name: grid-50x100, transit: {rows: 50, columns: 100, terminals: 0, grid_degree: 3.94}}
  - transit-5
  - {name: grid-75x100, transit: {rows: 75, columns: 100, terminals: 0, grid_degree: 3.9533}}
  - transit-9
machines: [cdc6600]
roots: 3
between_roots: kept
preload: free
codes:
  - C2V10
  - {name: C5V7, sequential: true}
  - {name: S1V2, program_words: 2000, header_words: 1}
  - {name: S2V4, networks: [grid-50x100, transit-5], isize: 3, jsize: 3, ksize: 70,
     <<: &s2 {memory_words: 77100, preload: billed}}
  - {name: S2V4, networks: [grid-75x100, transit-9], isize: 1, jsize: 5, ksize: 8, <<: *s2}
