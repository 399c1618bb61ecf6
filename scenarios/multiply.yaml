# Each matrix has 64 x 64 = 4,096 words. The pages are small so that the example can be, and the KI10 bills for no more.
title: Multiplying a square at a time is cheap long before a whole matrix fits
question: How much memory does it take to multiply two matrices cheaply?
about: >-
  Two ordinary Python functions multiply the same matrices. For each row of the first, one goes through all of the
  second, so it needs room for that whole matrix. The other needs room only for three small squares.
compare: buffer_words
machines: [ki10]
codes:
  - {name: multiply-rows, block_words: 128}
  - {name: multiply-tiles, block_words: 128, tile: 8}
sweep:
  buffer_words: [8pages, 12pages, 16pages, 24pages, 32pages, 34pages, 35pages, 48pages, 100%]
