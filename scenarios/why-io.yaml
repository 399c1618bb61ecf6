# Three ways to find shortest paths in a city of 2,510 nodes, whose 15,000 arcs fill 30,000 words on disk.
# S1 is the method of S1V2 with room for the whole network, which it loads with one request. So the gap
# between those two lines is what it costs to keep the arcs on disk.
title: With memory for only a fifth of the data, a job costs 5 to 25 times as much
question: Why does a network that is too big for memory cost so much more?
about: >-
  Each program finds the shortest paths in one city (transit-1), whose streets fill 30,000 words on disk, and may
  keep from a fifth to all of them in its buffer in memory. It runs on two computers of 1978. The CDC has a high
  minimum charge, so small requests cost most there. The KI10 charges more for each word, so rereading costs most
  there.
compare: {between: code, by: io_share, only: {buffer_words: 6000}}
figures: [words, breakdown]
inputs: [transit-1]
machines: [cdc6600, ki10]
codes:
  - name: S1V2
    label: Read one node at a time
    description: Keeps what fits in memory, and makes one small disk request for each other node.
  - name: bellman-ford
    label: Stream the file
    description: Reads all that does not fit, in large blocks, again and again until no distance changes.
  - name: sift
    label: Read only what can help
    description: Keeps short streets in memory, and reads longer ones while they help. Their sorting is not billed.
  - name: S1
    label: All in memory
    description: The first method again, with room for everything, whatever the buffer. It pays to load that once.
roots: 1
sweep:
  buffer_words: [6000, 12000, 18000, 24000, 30000]
