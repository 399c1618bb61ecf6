# The arcs fill 1,200,000 words, which is 9.6 MB today: nearly six tracks of hdd, on three cylinders.
# sift's buffer holds 4% of them, with the block that it reads into.
title: Here I/O is still most of the bill, except with large requests on flash
question: Does I/O still dominate?
about: >-
  Three programs find the shortest paths in one random network, which is 25 times the size of their buffer. They run
  on two computers of 1978, and on one of today with a hard disk (hdd), a flash drive (nvme) or cloud storage (s3).
  In 1978 the bill was for words; today a request's delay matters more. Today's machines are rough: the processor is
  assumed to be 2,000 times as fast, and there are no caches and only one request at a time. The network is small
  for hdd, so the disk's arm, which carries the reading head, never moves far.
compare: {between: machine, by: io_share}
networks:
  - {name: 600000-arcs, random: {nodes: 15000, arcs: 600000, max_length: 1000}}
machines: [cdc6600, ki10, hdd, nvme, s3]
codes:
  - {name: dijkstra, label: One node a request}
  - name: sift
    label: Small blocks
    description: Streams the arcs, shortest first, 512 words to a request. Sorting them first is not billed.
    buffer_words: 48000
    block_words: 512
  - name: sift
    label: Large blocks
    description: The same, with 32,768 words to a request. Such a block leaves less room for arcs, so it rereads more.
    buffer_words: 48000
    block_words: 32768
roots: 1
memory_words: 120000
