# docs/regions.md explains the codes. This takes a few minutes to simulate, most of them for the largest network.
title: On a huge road map, planning the I/O makes shortest paths about 30 times cheaper than a good layout alone
question: Which way to find shortest paths is cheapest when not even the nodes fit in 70,000 words?
about: >-
  The programs of 1978 keep every node in memory, so they stop just past 10,000 nodes. C5V7 stands for them. The
  others keep the nodes on the disk too. A good layout makes the textbook algorithm several times cheaper, but it
  still jumps all round the edge of its search, and that edge outgrows the memory.
footnote: >-
  All these bills are simulated, and nothing this large was timed in 1978. The good layout and the planned I/O both
  need the map cut into patches first. That is done once for all start nodes, and is not billed.
compare: {between: code, only: {input.nodes: 1000000}}
figures: [breakdown, memory]
inputs: [{name: roads, roads: {nodes: 2500}}]
machines: [cdc6600]
roots: 1
memory_words: 70000
program_words: 7000
codes:
  - name: C5V7
    label: A program of 1978
    description: Keeps every node (street corner) in memory. On the smallest maps, some others of its day beat all four here.
  - name: paged-dijkstra
    label: Textbook
    description: Dijkstra's method, which goes to the nearest node and reads whatever part of the disk that needs.
  - name: paged-dijkstra
    label: Textbook, good layout
    layout: records
    description: The same, with the data laid out so that one read brings a whole patch of the map.
  - name: regions
    label: Planned I/O
    description: Finishes one patch of the map before it reads the next.
sweep:
  input.nodes: [2500, 6400, 10000, 12100, 19600, 40000, 90000, 250000, 1000000]
