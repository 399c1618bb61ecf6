# The keys fill 250,000 words, or 489 pages of 512. The B-tree has one more page, with the first key of each.
title: A B-tree finds a key with one request, where binary search needs many
question: Why do databases use B-trees, and not binary search?
about: >-
  Two ordinary Python functions look up the same 1,000 keys among 250,000, with about as many comparisons. Binary
  search lands on a new page at each of its first nine steps, and makes the other nine within the last. The B-tree
  makes half of its comparisons in one page, which stays in memory, and the rest in a second. Building the tree is
  not billed.
compare: buffer_words
codes: [binary-search, b-tree]
sweep:
  buffer_words: [2pages, 4pages, 8pages, 16pages, 32pages, 64pages, 122pages]
