# Each matrix has 96 x 96 = 9,216 words. The pages are small so that the example can be: the theory assumes that a
# square is at least a page wide. The buffer sizes are those at which the squares grow, to 16, 24, 32 and 48 rows.
title: Until a whole matrix fits, multiplying tile by tile takes far less I/O, and more memory widens the gap
question: How much does it save to multiply two matrices a square tile at a time?
about: >-
  Two ordinary Python functions multiply the same matrices, of n = 96 rows, with pages of B = 8 words and a buffer
  of M words. Going by rows reads all of the second matrix for each row of the first, which takes n^3/B requests
  until that whole matrix fits. Going by tiles takes about 4 n^3/(B sqrt(M)), which is not much over twice the least
  that any order of these multiplications can take (Smith, Lowery, Langou and van de Geijn, 2019).
footnote: >-
  With n = 96 rows, B = 8 words in a request and a buffer of M words, theory allows no fewer than about 2 n^3/(B
  sqrt(M)) requests. Four times the memory halves that, and it halves the I/O of the tiles too.
compare: {between: buffer_words, by: tm_io_s}
figures: []
machines: [ki10]
codes:
  - name: multiply-rows
    label: Row by row
    description: Rereads the second matrix for each row of the first. It catches up at about 9,600 words, where that fits.
    n: 96
    block_words: 8
    by_columns: true    # the layout that suits it best
  - name: multiply-tiles
    label: Tile by tile
    description: Does the same multiplications in square parts of the matrices, called tiles, as large as the buffer allows.
    n: 96
    block_words: 8
sweep:
  buffer_words: [320, 672, 1152, 2560]
