# Every default is filled in; null means that it is derived for each run.
format: 1
version: 1.1.0
title: With a buffer of 2,560 words, policy lru costs 2.9 times as much as policy belady
question: How does the bill change with the size of the buffer?
about: ""
compare:
  between: buffer_words
  by: null
  only: {}
figures: null
seed: 1978
networks: []
codes:
- {name: ../columns.py:columns, label: columns, n: 48, buffer_words: 
    null, block_words: null, policy: lru}
roots: [0]
longest: false
memory_words: 70000
program_words: 7000
between_roots: cleared
preload: billed
work_limit: null
arrive_s: 0.0
other_jobs: []
sweep:
  policy: [lru, belady]
  buffer_words: [512, 1024, 1536, 2048, 2560, 3072]
machines:
- name: cdc6600
  description: CDC 6600 with an 844-21 disk, billed for at least 512 words a request
  word_bits: 60
  processor:
    operation_us: {slots_tested: 5.01, requests: 139.0, words_moved: 3.8, arcs_examined: 13.0, nodes_scanned: 
        7.91, labels_changed: 18.2, bucket_moves: 31.8, subtrees_moved: 79.6, stars_refilled: 63.2, 
        keys_compared: null, records_moved: null}
    slowdown: 1.0
    time_slice_ms: 20.0
  memory: {total_words: 131072, region_words: 70000, program_words: 7000}
  channel: {words_per_s: 200000.0}
  disk:
    kind: rotating
    sector_words: 64
    sectors_per_track: 24
    tracks_per_cylinder: 19
    cylinders: 411
    rpm: 3600.0
    interlace: 2
    seek_min_ms: 10.0
    seek_avg_ms: 30.0
    seek_max_ms: 55.0
    overhead_ms: 0.0
    write_overhead_ms: null
    seek_curve: []
    zones: []
    track_skew_ms: 0.0
    cylinder_skew_ms: 0.0
    cache: null
    scheduling: fcfs
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 6.25e-05, request_s: 0.0, disk_time_weight: 0.0, 
      memory_weight: 0.0, min_words: 512, request_usd: null, word_usd: null, write_word_s: null, 
      write_request_s: null, write_word_usd: null, write_request_usd: null}
