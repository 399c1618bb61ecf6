# Every default is filled in; null means that it is derived for each run.
format: 1
version: 1.1.0
title: As the buffer grows from 256 KiB to 1 MiB, the disk time of policy clock falls by a factor of 4.7
question: How does the disk time change with the size of the buffer?
about: ""
compare:
  between: buffer_words
  by: io_s
  only: {}
figures: null
seed: 1978
inputs:
- {name: trace, trace: ../trace.csv}
codes:
- {name: replay, label: replay, buffer_words: null, block_words: null, policy: lru}
roots: [0]
longest: false
memory_words: 1073741824
program_words: 7000
between_roots: cleared
preload: billed
work_limit: null
arrive_s: 0.0
other_jobs: []
sweep:
  policy: [lru, clock]
  buffer_words: [16KiB, 256KiB, 1MiB]
machines:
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
        true, write_segments: null, hit_overhead_ms: 0.05, read_before_sending: 0.0}
    scheduling: elevator
  format: 1
  tariff: {cp_weight: 1.0, io_weight: 1.0, word_s: 0.0, request_s: 0.0, disk_time_weight: 1.0, memory_weight: 
      0.0, min_words: 0, request_usd: null, word_usd: null, write_word_s: null, write_request_s: null, 
      write_word_usd: null, write_request_usd: null}
