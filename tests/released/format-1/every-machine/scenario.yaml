# Every default is filled in; null means that it is derived for each run.
format: 1
version: 1.0.0
title: Every machine
seed: 1978
networks:
- name: small
  random: {nodes: 300, arcs: 9000, max_length: 200}
codes:
- {name: S1V1, label: S1V1, record_words: null}
- {name: C5V7, label: C5V7, buffer_words: null, prefetch: true, sequential: false}
- {name: C2V10, label: C2V10, buffer_words: 2000, policy: flush}
roots: 1
longest: false
memory_words: 20000
program_words: 7000
between_roots: cleared
preload: billed
work_limit: null
arrive_s: 0.0
other_jobs:
- {name: S1V1, memory_words: 20000, copies: 1, every_s: 0.0, record_words: null}
sweep: {}
machines:
- name: cdc6600
  description: CDC 6600 with an 844-21 disk, billed for at least 512 words a request
  word_bits: 60
  processor:
    operation_us: {arcs_examined: 13.0, nodes_scanned: 7.91, labels_changed: 18.2, bucket_moves: 31.8, 
        subtrees_moved: 79.6, stars_refilled: 63.2, slots_tested: 5.01, requests: 139.0, words_moved: 3.8}
    slowdown: 1.0
    time_slice_ms: 20.0
  memory: {total_words: 131072, region_words: 70000, program_words: 7000}
  channel: {words_per_s: 200000.0}
  disk: {kind: rotating, sector_words: 64, sectors_per_track: 24, tracks_per_cylinder: 19, cylinders: 411, rpm: 
      3600.0, interlace: 2, seek_min_ms: 10.0, seek_avg_ms: 30.0, seek_max_ms: 55.0, overhead_ms: 0.0}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 6.25e-05, request_s: 0.0, disk_time_weight: 0.0, 
      memory_weight: 0.0, min_words: 512, request_usd: null, word_usd: null}
- name: ki10
  description: DEC System 10 (KI10) with an RP03 disk, billed for at least 128 words a request
  word_bits: 36
  processor:
    operation_us: {arcs_examined: 13.0, nodes_scanned: 7.91, labels_changed: 18.2, bucket_moves: 31.8, 
        subtrees_moved: 79.6, stars_refilled: 63.2, slots_tested: 5.01, requests: 139.0, words_moved: 3.8}
    slowdown: 2.75
    time_slice_ms: 20.0
  memory: {total_words: 262144, region_words: 70000, program_words: 7000}
  channel: {words_per_s: 1000000.0}
  disk: {kind: rotating, sector_words: 128, sectors_per_track: 10, tracks_per_cylinder: 20, cylinders: 406, 
      rpm: 2400.0, interlace: 1, seek_min_ms: 7.5, seek_avg_ms: 29.0, seek_max_ms: 55.0, overhead_ms: 0.0}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.000169, request_s: 0.0, disk_time_weight: 0.0, 
      memory_weight: 0.0, min_words: 128, request_usd: null, word_usd: null}
- name: hdd
  description: A present-day computer with a 7,200 rpm disk and no cache; TM is processor plus disk time
  word_bits: 64
  processor:
    operation_us: {arcs_examined: 13.0, nodes_scanned: 7.91, labels_changed: 18.2, bucket_moves: 31.8, 
        subtrees_moved: 79.6, stars_refilled: 63.2, slots_tested: 5.01, requests: 139.0, words_moved: 3.8}
    slowdown: 0.0005
    time_slice_ms: 4.0
  memory: {total_words: 2147483648, region_words: 1073741824, program_words: 7000}
  channel: {words_per_s: 75000000.0}
  disk: {kind: rotating, sector_words: 64, sectors_per_track: 3260, tracks_per_cylinder: 2, cylinders: 320800, 
      rpm: 7200.0, interlace: 1, seek_min_ms: 1.0, seek_avg_ms: 8.2, seek_max_ms: 16.0, overhead_ms: 0.0}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: null, word_usd: null}
- name: nvme
  description: A present-day computer with an NVMe flash drive; TM is processor plus drive time
  word_bits: 64
  processor:
    operation_us: {arcs_examined: 13.0, nodes_scanned: 7.91, labels_changed: 18.2, bucket_moves: 31.8, 
        subtrees_moved: 79.6, stars_refilled: 63.2, slots_tested: 5.01, requests: 139.0, words_moved: 3.8}
    slowdown: 0.0005
    time_slice_ms: 4.0
  memory: {total_words: 2147483648, region_words: 1073741824, program_words: 7000}
  channel: {words_per_s: 490000000.0}
  disk: {kind: flat, sector_words: 64, capacity_words: 125000000000, latency_ms: 0.071, words_per_s: 
      400000000.0}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: null, word_usd: null}
- name: s3
  description: A present-day computer reading byte ranges from Amazon S3; TM is time, and requests cost money
  word_bits: 64
  processor:
    operation_us: {arcs_examined: 13.0, nodes_scanned: 7.91, labels_changed: 18.2, bucket_moves: 31.8, 
        subtrees_moved: 79.6, stars_refilled: 63.2, slots_tested: 5.01, requests: 139.0, words_moved: 3.8}
    slowdown: 0.0005
    time_slice_ms: 4.0
  memory: {total_words: 2147483648, region_words: 1073741824, program_words: 7000}
  channel: {words_per_s: 156000000.0}
  disk: {kind: flat, sector_words: 1, capacity_words: 625000000000, latency_ms: 80.0, words_per_s: 11000000.0}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: 4e-07, word_usd: 0.0}
