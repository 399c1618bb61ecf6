"""Split a block of regular rows all at once.

pandas splits the blocks that have delimiters inside quotes. For plainer ones, finding the delimiters with
NumPy is quicker than pandas, needs no import, and tells the id 007 from 7.
"""

import io

import numpy as np

from .cells import TEXT, Cells, Ints

BLANKS = " "  # as a delimiter: any run of spaces and tabs

Fields = list[tuple[Cells, Ints, Ints]]  # for each column: bytes, and each cell's start and size in them

_NEWLINE, _QUOTE, _ZERO = b'\n"0'
_IS_VISIBLE = np.array([not chr(byte).isspace() for byte in range(128)])
_WIDEST_CELL, _INT64_DIGITS = 64, 18
_WORTH_PANDAS = 200  # rows


def split_block(block: str, delimiter: str, width: int, wanted: list[int]) -> list[Cells] | None:
    """The wanted columns if every line is one row of `width` fields, and otherwise None."""
    if not (block if delimiter == BLANKS else delimiter).isascii():
        return None
    data = block.removesuffix("\n").encode(errors="replace") + b"\n"
    fields = _plain_fields(data, delimiter, width, wanted)
    if not fields and delimiter not in "\t " and b'"' in data and data.count(b"\n") > _WORTH_PANDAS:
        fields = _quoted_fields(data, delimiter, width, wanted)
    if not fields or max(sizes.max() for _, _, sizes in fields) >= _WIDEST_CELL:
        return None
    columns = [_cells(*field) for field in fields]
    may_have_empty_rows = columns[0].dtype.kind == TEXT and (columns[0] == "").any()
    return None if may_have_empty_rows else columns


def _plain_fields(text: bytes, delimiter: str, width: int, wanted: list[int]) -> Fields:
    data = np.frombuffer(text, dtype=np.uint8)
    if delimiter == BLANKS:
        changes = np.flatnonzero(np.diff(_IS_VISIBLE.take(data), prepend=False))
        starts, ends = changes[::2], changes[1::2]
    else:
        ends = np.flatnonzero((data == ord(delimiter)) | (data == _NEWLINE))
        starts = np.concatenate(([0], ends[:-1] + 1))
    if len(starts) != width * len(newlines := np.flatnonzero(data == _NEWLINE)):
        return []
    if (ends[width - 1 :: width] > newlines).any() or (starts[width::width] <= newlines[:-1]).any():
        return []
    if b'"' in text:
        quoted = (data[starts] == _QUOTE) & (data[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * quoted.sum() != text.count(b'"'):  # some quote does more than wrap a field
            return []
        starts, ends = starts + quoted, ends - quoted
    return [(data, starts[place::width], ends[place::width] - starts[place::width]) for place in wanted]


def _quoted_fields(text: bytes, delimiter: str, width: int, wanted: list[int]) -> Fields:
    import pandas as pd

    kinds = {place: f"S{_WIDEST_CELL if place in wanted else 1}" for place in range(width)}
    try:
        frame = pd.read_csv(
            io.BytesIO(text), sep=delimiter, header=None, dtype=kinds, na_filter=False,
            skipinitialspace=True, skip_blank_lines=False, low_memory=False,
        )  # fmt: skip
    except ValueError:
        return []
    if frame.shape != (text.count(b"\n"), width):
        return []
    columns = [np.ascontiguousarray(frame[place], kinds[place]) for place in wanted]
    return [(c.view(np.uint8), _WIDEST_CELL * np.arange(len(c)), np.strings.str_len(c)) for c in columns]


def _cells(data: Cells, starts: Ints, sizes: Ints) -> Cells:
    """Integers if every cell is one, written in the usual way (so not 007), and otherwise text."""
    places = np.arange(max(sizes.max(), 1))[:, None]
    inside = places < sizes
    letters = data.take(starts + places, mode="clip") * inside
    digits = (letters - _ZERO) * inside  # unsigned, so anything but a digit is above 9
    padded = (digits[0] == 0) & (sizes > 1)
    if len(places) > _INT64_DIGITS or not sizes.all() or padded.any() or digits.max() > 9:
        text = np.ascontiguousarray(letters.T).view(f"S{len(places)}").ravel().astype(TEXT)
        may_have_blanks = letters.max() > 127 or (inside & (letters <= ord(" "))).any()
        return np.strings.strip(text) if may_have_blanks else text
    numbers = np.zeros(len(starts), dtype=np.int64)
    for digit, present in zip(digits, inside, strict=True):
        numbers *= 1 + 9 * present.view(np.uint8)
        numbers += digit
    return numbers
