# The file of the scenario sorting, with a buffer of 6,144 words cut into blocks of different sizes.
title: The best block is neither the smallest nor the largest
question: How large should a sort's blocks be?
about: >-
  One file of 27,648 records, or 55,296 words, is sorted in a buffer of 6,144 words, which is cut into blocks. One
  request moves one block. Small blocks mean many requests, each with a minimum charge. Large ones leave room to
  merge only a few sorted pieces at once, so the file is read more often. The prices of sorting and of writing are
  assumed, not measured.
inputs: [records-27648]
machines: [cdc6600, ki10]
codes:
  - {name: merge-sort, buffer_words: 6144}
sweep:
  block_words: [64, 128, 256, 512, 768, 1024, 1536, 2048]
