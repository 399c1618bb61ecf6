# C2V10 scans in the same order whatever its buffer holds, so only the policy changes the misses.
title: First in, first out beats emptying the buffer, and least recently used (LRU) adds little
question: What should a full buffer throw out?
about: >-
  One program of 1978, C2V10, finds shortest paths in one city, and reads one node's arcs at a time into its buffer.
  A policy chooses what leaves when the buffer is full, and whatever is needed again must be read again. The fourth
  policy here, belady, needs to know the future, so no real program could use it.
compare:
  between: code
  only: {code: [C2V10 (policy=flush), C2V10 (policy=fifo), C2V10 (policy=lru)]}
networks: [transit-1]
codes:
  - {name: C2V10, policy: flush, description: "Empties the whole buffer, as the 1978 program did."}
  - {name: C2V10, policy: fifo, description: "First in, first out: throws out what has been there longest."}
  - {name: C2V10, policy: lru, description: "Least recently used: throws out what has gone unused longest."}
  - {name: C2V10, policy: belady, description: "Throws out what will not be needed for the longest time."}
roots: 3
sweep:
  buffer_words: {from: 1000, to: 32000, points: 11, scale: log}
