# The file has N = 55,296 words, which is 108 blocks of B = 512. The buffer M holds from 3 blocks to all of them.
# Its sizes come in pairs, on either side of each point at which merge-sort saves a pass.
# The scenario block-size keeps M and varies B.
title: A larger buffer helps merge-sort only when it saves a whole pass
question: How does more memory help to sort a file that does not fit in it?
about: >-
  Two programs sort one file of 27,648 records, or 55,296 words, with a buffer that holds from a small part to all of it.
  The prices of sorting and of writing are assumed, not measured.
inputs: [records-27648]
machines: [cdc6600]
codes:
  - {name: merge-sort, block_words: 512}
  - {name: paged-sort, block_words: 512}
sweep:
  buffer_words: [1536, 2048, 2560, 3072, 4096, 5120, 5632, 8192, 16384, 32768, 54784, 55296, 61440]
