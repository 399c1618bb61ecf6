"""The exercise on sorting, against a student who reads only the printed page and follows every block."""

import re
from itertools import count

import pandas as pd
import pytest


def in_groups(things, size):
    return [things[start : start + size] for start in range(0, len(things), size)]


def sort_by_hand(blocks, held):
    """The pieces after each pass, and the words of every transfer."""
    pieces = in_groups(blocks, held)
    counts, transfers = [len(pieces)], blocks * 2
    while len(pieces) > 1:
        pieces = [[block for piece in group for block in piece] for group in in_groups(pieces, held - 1)]
        counts.append(len(pieces))
        transfers += [block for piece in pieces for block in piece] * 2
    return counts, transfers


def answers_by_hand(statement):
    text = " ".join(statement.split())

    def number(pattern):
        return int(re.search(pattern.replace("#", r"(\d+)"), text)[1])

    words, block_words = number("A file of # records") * number("record takes # words"), number("block is #")
    blocks = [len(block) for block in in_groups(range(words), block_words)]
    held = number("It holds # words") // block_words
    pieces, transfers = sort_by_hand(blocks, held)
    billed = sum(max(each, number("at least # words")) for each in transfers)
    assert billed > sum(transfers), "the minimum charge should matter"
    enough = next(more for more in count(held) if len(sort_by_hand(blocks, more)[0]) < len(pieces))
    return {
        "q1_file_blocks": len(blocks),
        "q1_buffer_blocks": held,
        "q1_pieces_at_once": held - 1,
        "q2_pieces": " > ".join(map(str, pieces)),
        "q2_passes": len(pieces),
        "q3_transfers": len(transfers),
        "q4_words_billed": billed,
        "q4_bill_ms": billed * number("A word billed costs # ms"),
        "q5_buffer_words": enough * block_words,
        "q5_transfers": len(sort_by_hand(blocks, enough)[1]),
    }


def test_each_sheet_of_a_class_leads_to_its_row_of_the_key(kit):
    folder = kit(20, "--kind", "sort")
    sheets = [sheet.read_text("utf-8") for sheet in sorted(folder.glob("sheets/*.txt"))]
    key = pd.read_csv(folder / "key.csv", index_col="sheet")
    assert key.to_dict("records") == [answers_by_hand(sheet) for sheet in sheets]
    assert key.q2_passes.nunique() > 1


@pytest.mark.parametrize("seed", range(4))
def test_the_printed_working_is_right_and_its_sums_add_up(command, seed):
    done = command("--kind", "sort", "--seed", seed, "--answers")
    statement, working = done.out.split("\nWorking\n")
    expected, said = answers_by_hand(statement), " ".join(working.split())
    after = re.findall(r"at a time +(\d+) ", working)
    assert " > ".join(after) == expected["q2_pieces"]
    for answer in (
        "Pieces: {q2_pieces}. That is {q2_passes} passes.",
        "{q2_passes} passes x 2 x {q1_file_blocks} blocks = {q3_transfers} transfers.",
        "= {q4_bill_ms} ms.",
        "A buffer of {q5_buffer_words} words",
        "takes {q5_transfers} transfers",
    ):
        assert answer.format(**expected) in said
    passes, full, size, least, billed = map(
        int, re.search(r"(\d+) x 2 x \((\d+) x (\d+) \+ (\d+)\) = (\d+)", said).groups()
    )
    assert passes * 2 * (full * size + least) == billed == expected["q4_words_billed"]
    assert done.err == "" and max(map(len, done.out.splitlines())) <= 80
