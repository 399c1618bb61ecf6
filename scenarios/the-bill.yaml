# S1V2 is set up as in the scenarios table-2 and table-3, which repeat the runs of 1978.
# Those had 70,000 words of memory, which leaves a buffer of 35,941.
title: When the data does not fit in memory, the bill is nearly all for the disk
question: What does a program pay for, when its data does not fit in memory?
about: >-
  One program of 1978, S1V2, finds the shortest paths in one city, whose streets fill 60,000 words on disk. It runs
  on two computers of that time, with a buffer that holds from a small part to most of the streets. More memory
  takes over ten times as much off the charge for I/O as off the computing, which falls only because making a
  request is work. The two marks are the bills that were measured in 1978, at the buffer that we infer those runs
  had.
footnote: >-
  Simulated, with a model that was fitted to the measured bills. Filling the buffer at the start is free, as it
  seems to have been then.
compare: {between: buffer_words, by: io_share}
measured:    # Tables II and III of the 1978 report
  - {input: transit-5, machine: cdc6600, buffer_words: 35941, tm_s: 59.9, label: Measured in 1978}
  - {input: transit-5, machine: ki10, buffer_words: 35941, tm_s: 85.8, label: Measured in 1978}
figures: [words]
inputs: [transit-5]
machines:
  - {extends: cdc6600, name: cdc6600, description: CDC 6600 mainframe}
  - {extends: ki10, name: ki10, description: DEC KI10 mainframe}
roots: 3
memory_words: 90000
preload: free
codes:
  - name: S1V2
    description: >-
      A program of 1978 finds the shortest paths on a map that takes up 60,000 words of storage (a word holds one number).
      It keeps what fits in a buffer in memory, and reads the rest from the disk.
    program_words: 2000
    header_words: 1
    record_words: 64
sweep:
  buffer_words: [2000, 10000, 20000, 30000, 35941, 40000, 50000]
