# Each figure is marked sourced, fitted or assumed. docs/machines.md lists the sources.
extends: cdc6600              # for the relative times of operations
name: hdd
description: A present-day computer with a 7,200 rpm disk and no cache, billed for the time taken
word_bits: 64                 # assumed
processor:
  slowdown: 0.0005            # assumed: 2,000 times the speed of a CDC 6600
  time_slice_ms: 4            # assumed
memory:
  total_words: 2147483648     # assumed: 16 GiB
  region_words: 1073741824    # assumed: 8 GiB
  program_words: 7000         # assumed: as in 1978
channel:
  words_per_s: 75000000       # assumed: SATA at 600 MB/s
disk:
  kind: rotating
  sector_words: 64            # sourced: Constellation ES.3, 512 bytes
  sectors_per_track: 3260     # sourced: Constellation ES.3, 1.67 MB on an average track
  tracks_per_cylinder: 2      # assumed: one platter
  cylinders: 320800           # sourced: Constellation ES.3
  rpm: 7200                   # sourced: Constellation ES.3
  interlace: 1                # assumed
  seek_min_ms: 1              # assumed
  seek_avg_ms: 8.2            # sourced: Ultrastar 7K4000
  seek_max_ms: 16             # assumed
  overhead_ms: 0              # assumed
tariff:
  min_words: 0                # assumed: nobody sends a bill, so the cost is time
  word_s: 0                   # assumed
  disk_time_weight: 1         # assumed
