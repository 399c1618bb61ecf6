# The records fill 8,192 words, or 64 pages of 128. The merge sort has a spare array of the same size.
title: On a disk, heapsort costs far more than merge sort, until the records fit
question: Do two sorts that take as many steps also cost the same?
about: >-
  Two ordinary Python functions sort the same 4,096 records, and neither knows of the disk. Heapsort jumps about
  the array, and merge sort goes through it in order. But merge sort needs a second array, so it loses once
  the buffer holds the first. The prices of writing are assumed, not measured.
compare: buffer_words
inputs: [records-4096]
machines: [ki10]
codes:
  - {name: heapsort, block_words: 128}
  - {name: two-way-merge, block_words: 128}
sweep:
  buffer_words: [4pages, 6pages, 8pages, 12pages, 25%, 50%, 75%, 100%, 200%]
