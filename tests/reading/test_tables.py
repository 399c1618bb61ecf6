"""The table reader needs only to be told what a header looks like."""

import pytest

from machinesim.reading.messages import Source
from machinesim.reading.options import TableOptions
from machinesim.reading.tables import TableKind, find_table, headers_in_comments, rows_of_data
from machinesim.support.errors import InputError

PRICES = TableKind(is_header=lambda cells: {"fruit", "price"} <= set(cells))
TEXT = "Fruit of the week\n\nfruit,price\napple,3\n# sold out\nfruit,price\npear,4\n"


def source_of(max_rows=100, **options):
    return Source("fruit.txt", TableOptions(**options), max_rows=max_rows)


def columns_of(table):
    return table.split.columns(table.rows, 2, "Mend it.", [0, 1])


@pytest.mark.parametrize("delimiter", ",;|\t ")
def test_a_title_a_comment_and_a_repeated_header_are_left_out(delimiter):
    table = find_table(source := source_of(), TEXT.replace(",", delimiter), PRICES)
    fruit, price = columns_of(table)
    rows = rows_of_data(source, [("fruit", fruit), ("price", price)], fruit.equals(""), "fruit")
    assert (fruit[rows].cells.tolist(), price[rows].lines.tolist()) == (["apple", "pear"], [4, 7])
    assert source.notices == [
        "fruit.txt, line 1: skipped 1 row above the table, from 'Fruit of the week'.",
        "fruit.txt, line 6: left out 1 row with no fruit. This is the first.",
    ]


def test_a_header_may_stand_in_a_comment():
    table = find_table(source_of(), "# by NumPy\n# price fruit\n3,apple\n", PRICES)
    (header,) = headers_in_comments(table, PRICES)
    assert (table.header, header.line, header.cells) == (None, 2, ["price", "fruit"])


def test_a_row_that_is_sure_settles_the_delimiter():
    text, sure = "1,5 apple 2,5\n", PRICES._replace(is_sure=lambda cells: "apple" in cells)
    assert [find_table(source_of(), text, kind).split.delimiter for kind in (PRICES, sure)] == [",", " "]


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="4 rows are more than the limit of 3"):
        columns_of(find_table(source_of(max_rows=3), TEXT, PRICES))


def test_a_message_gives_the_key_beside_a_flag():
    with pytest.raises(InputError, match=r"--no-header \(key header: false\) does not apply to prices"):
        source_of(header=False).take_only("prices", "delimiter")
