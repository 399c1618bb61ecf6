# Every default is filled in; null means that it is derived for each run.
format: 1
version: 0.2.0
title: What 0.2.0 added
question: ""
about: ""
compare: null
figures: []
seed: 1978
inputs:
- name: transit-6x7
  transit: {rows: 6, columns: 7, terminals: 2, grid_degree: 5, terminal_degree: 12, max_grid_length: 30, 
      max_block_length: 20, max_length: 1000}
- {name: records-400, problem: records-400}
- name: scattered-40
  requests: {count: 40, words: 512, order: scattered, in_flight: 3, write_share: 0.3}
codes:
- {name: dijkstra, label: dijkstra}
- {name: bellman-ford, label: bellman-ford, buffer_words: 200, block_words: 48}
- {name: sift, label: sift, buffer_words: 300, block_words: 48, reads_in_flight: 2}
- {name: C5V6, label: C5V6, buffer_words: 100, policy: flush}
- {name: S1V3, label: S1V3, buffer_words: 100, record_words: null, header_words: 0}
- {name: merge-sort, label: merge-sort, buffer_words: 200, block_words: 48}
- {name: paged-sort, label: paged-sort, buffer_words: 200, block_words: 48, policy: clock}
- {name: scan, label: scan, buffer_words: null, block_words: 48, reads_in_flight: 2}
- {name: replay, label: replay}
roots: 1
longest: false
memory_words: null
program_words: 7000
between_roots: cleared
preload: billed
work_limit: null
arrive_s: 0.0
other_jobs: []
sweep: {}
machines:
- name: ki10
  description: DEC System 10 (KI10) with an RP03 disk, billed for at least 128 words a request
  word_bits: 36
  processor:
    operation_us: {slots_tested: 5.01, requests: 139.0, words_moved: 3.8, arcs_examined: 13.0, nodes_scanned: 
        7.91, labels_changed: 18.2, bucket_moves: 31.8, subtrees_moved: 79.6, stars_refilled: 63.2, 
        keys_compared: null, records_moved: null}
    slowdown: 2.75
    time_slice_ms: 20.0
  memory: {total_words: 262144, region_words: 70000, program_words: 7000}
  channel: {words_per_s: 1000000.0}
  disk:
    kind: rotating
    sector_words: 128
    sectors_per_track: 10
    tracks_per_cylinder: 20
    cylinders: 406
    rpm: 2400.0
    interlace: 1
    seek_min_ms: 7.5
    seek_avg_ms: 29.0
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
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.000169, request_s: 0.0, disk_time_weight: 0.0, 
      memory_weight: 0.0, min_words: 128, request_usd: null, word_usd: null}
- name: hdd
  description: A present-day computer with a 7,200 rpm disk, billed for the time taken
  word_bits: 64
  processor:
    operation_us: {slots_tested: 5.01, requests: 139.0, words_moved: 3.8, arcs_examined: 13.0, nodes_scanned: 
        7.91, labels_changed: 18.2, bucket_moves: 31.8, subtrees_moved: 79.6, stars_refilled: 63.2, 
        keys_compared: null, records_moved: null}
    slowdown: 0.0005
    time_slice_ms: 4.0
  memory: {total_words: 2147483648, region_words: 1073741824, program_words: 7000}
  channel: {words_per_s: 75000000.0}
  disk:
    kind: rotating
    sector_words: 64
    sectors_per_track: 3167
    tracks_per_cylinder: 3
    cylinders: 320800
    rpm: 7200.0
    interlace: 1
    seek_min_ms: 1.0
    seek_avg_ms: 8.2
    seek_max_ms: 16.0
    overhead_ms: 0.0
    write_overhead_ms: null
    seek_curve: []
    zones:
    - [40100, 2929]
    - [80200, 2692]
    - [120300, 2454]
    - [160400, 2216]
    - [200500, 1978]
    - [240600, 1740]
    - [280700, 1502]
    track_skew_ms: 0.8
    cylinder_skew_ms: 1.2
    cache: {segments: 32, segment_sectors: 8192, read_ahead_sectors: 2048, whole_tracks: false, write_back: 
        true, hit_overhead_ms: 0.05, read_before_sending: 0.0}
    scheduling: elevator
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: null, word_usd: null}
- name: nvme
  description: A present-day computer with an NVMe flash drive, billed for the time taken
  word_bits: 64
  processor:
    operation_us: {slots_tested: 5.01, requests: 139.0, words_moved: 3.8, arcs_examined: 13.0, nodes_scanned: 
        7.91, labels_changed: 18.2, bucket_moves: 31.8, subtrees_moved: 79.6, stars_refilled: 63.2, 
        keys_compared: null, records_moved: null}
    slowdown: 0.0005
    time_slice_ms: 4.0
  memory: {total_words: 2147483648, region_words: 1073741824, program_words: 7000}
  channel: {words_per_s: 490000000.0}
  disk: {kind: flat, sector_words: 64, capacity_words: 125000000000, latency_ms: 0.071, words_per_s: 
      400000000.0, parallel_requests: 27, total_words_per_s: null, scheduling: fcfs}
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: null, word_usd: null}
