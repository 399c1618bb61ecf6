# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from math import ceil

passes = dict(zip(blocks, memory.runs.passes, strict=True))
transfers = dict(zip(blocks, memory.runs.requests, strict=True))
sized = table(by_block, block_sizes)
first_round = paged.timeline.query("kind == 'transfer' and op == 'read'").sector.iloc[:60]


def pieces(file_blocks, buffer_blocks):
    """After each pass, by the rule in the lesson."""
    left = [ceil(file_blocks / buffer_blocks)]
    while left[-1] > 1:
        left.append(ceil(left[-1] / (buffer_blocks - 1)))
    return left


says("16,384 records of 2 words", merged.input_words == 16_384 * 2)
says("N is 32,768 words. With B = 512, that is 64 blocks", merged.input_words == 32_768 == 64 * B == 64 * 512)
says("a write is billed as a read is", exactly(merged.tm_io_s, 0.032 * merged.requests))

says("M is 2,048 words, or 4 blocks", merged.buffer_words == 2048 == 4 * B)
says(
    "leaves 16 pieces. A merge takes 3 pieces at once, so the later passes leave 6, then 2, then 1",
    pieces(64, 3 + 1) == [16, 6, 2, 1],
)
says("That is 4 passes", merged.passes == 4)
says(
    "reads 64 blocks and writes 64, which makes 512 transfers",
    merged.writes == 64 * merged.passes and merged.requests == 512,
)
says(
    "divides their number by M/B \N{MINUS SIGN} 1",
    all(passes[count] == len(pieces(64, count)) for count in blocks)
    and pieces(64, 5)[1] == ceil(13 / (5 - 1)),
)

says(
    "8 blocks, of 9, and of 63. Which saves more: the step from 8 to 9, or the step from 9 to 63?",
    transfers[8] - transfers[9] > transfers[9] - transfers[63],
)
says("With 8 blocks there are 8 pieces", pieces(64, 8)[0] == 8)
says("the sort takes 3 passes. With 9 blocks it takes 2", (passes[8], passes[9]) == (3, 2))
says(
    "With 63 it still takes 2, so that step saves no transfer",
    passes[63] == 2 and transfers[63] == transfers[9],
)
says("The last step comes when the file fits", passes[64] == 1)

says("M stays at 4,096 words", {run.buffer_words for run in by_block} == {4096})
says("at least 512 words a request", by_block[0].words_billed == 512 * by_block[0].requests)
says("B is 128, 256, 512 or 1,024 words", block_sizes == [128, 256, 512, 1024])
says(
    "128 and 256 make the fewest passes", list(sized.index[sized.passes == sized.passes.min()]) == [128, 256]
)
says("The largest block makes the fewest requests", sized.requests.idxmin() == max(block_sizes))
says(
    "lowest for 512 and 1,024, which tie",
    list(sized.index[sized.tm_io_s == sized.tm_io_s.min()]) == [512, 1024],
)

says("With a buffer of 4 blocks", paged.buffer_words == 4 * B)
says("less than twice as many", merged.requests < paged.requests < 2 * merged.requests)
says(
    "in order from both ends",
    first_round[first_round < 250].iloc[1:].is_monotonic_increasing
    and first_round[first_round > 370].is_monotonic_decreasing,
)
says("splits a part of the file only in two", paged.passes > merged.passes)
says("The count is set by the number of passes", all(transfers[m] == 2 * 64 * passes[m] for m in blocks))

says("With B = 512 and a buffer of 9 blocks", B == 512 and just_fits.buffer_words == 9 * B)
says(
    "largest file that `merge-sort` sorts in two passes",
    (just_fits.passes, round(too_large.passes)) == (2, 3)
    and too_large.input_words == just_fits.input_words + 2,
)
says("It has 18,432 records", just_fits.input_words == 2 * 18_432)
says(
    "N = M \N{MULTIPLICATION SIGN} (M/B \N{MINUS SIGN} 1)",
    just_fits.input_words == just_fits.buffer_words * (just_fits.buffer_words / B - 1),
)
says("8 pieces of 9 blocks, or 36,864 words", just_fits.input_words == 8 * 9 * B == 36_864)
says("One record more takes 3 passes", round(too_large.passes) == 3)
says(
    "twice the memory sorts about four times the file",
    len(pieces(4 * 72, 2 * 9)) == 2 < len(pieces(5 * 72, 2 * 9)),
)
