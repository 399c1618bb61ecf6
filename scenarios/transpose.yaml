# Each matrix has 200 x 200 = 40,000 words, or 79 pages of 512. A column of the copy crosses all 79.
title: With room for a seventh of a matrix, going by squares is over ten times cheaper
question: Does the order of the loops matter, if they do the same work?
about: >-
  Two ordinary Python functions turn the rows of a matrix into columns. They read and write the same numbers, in
  another order. The bill of each falls as soon as the buffer holds the pages that it keeps coming back to. But a
  page holds over two whole rows, and a square uses only 20 words of each. So the squares still make about seven
  times the requests of one pass, and lose to the rows where the buffer is tiny or has just grown to hold the whole
  copy.
compare: buffer_words
codes: [transpose-rows, transpose-tiles]
sweep:
  buffer_words: [2pages, 4pages, 8pages, 10pages, 11pages, 16pages, 32pages, 64pages, 77pages, 80pages, 81pages, 88pages, 96pages, 122pages]
