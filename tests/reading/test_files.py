"""Archives and workbooks."""

import bz2
import io
import lzma
import zipfile

import openpyxl
import pytest

from machinesim.support import limits
from machinesim.support.errors import InputError

EDGES = b"from,to,cost\n1,2,3\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(far_cell=None, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        if far_cell:
            sheet[far_cell] = 1
    book.save(data := io.BytesIO())
    return data.getvalue()


def with_part(data, name, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return zipped(
        {each: (change if each == name else bytes)(archive.read(each)) for each in archive.namelist()}
    )


ROWS = [["Roads"], [], ["from", "to", "cost", "note"], [1, 2, 3, "two\nlines"]]


def test_an_archive_may_hold_notes_beside_the_network(read, arcs):
    beside = dict.fromkeys(["d/", "__MACOSX/._x", "README", "d/node.csv", "d/net.txt"], b"x")
    network = read(zipped(beside | {"d/net.adjlist": "1 2 3\n2 1"}), name="all.zip")
    assert arcs(network) == "1>2:1 1>3:1 2>1:1"
    assert "the file 'net.adjlist' in it" in network.reading


def test_the_sheet_that_names_two_ends_is_read(read, arcs):
    network = read(workbook(Nodes=[["id", "x"], [1, 5]], Links=ROWS), name="a.xlsx")
    assert (arcs(network), "'Links' was read" in network.notices[0]) == ("1>2:3", True)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"a.csv": EDGES, "b.gr": EDGES}), "one file of data, and has .*a.csv.*b.gr"),
        (zipped({"a.csv": EDGES}, zipfile.ZIP_BZIP2), "Unpack it first"),
        (zipped({"a.zip": zipped({"a.csv": EDGES})}), "archive in an archive"),
        (zipped({"mimetype": "x", "content.xml": "x"}), "Save the sheet as CSV"),
        (workbook(Links=[*ROWS, [2, 3, "far"], [3, 4, 5]]), "line 5: 'far' is not a length"),
        (workbook(), "empty"),
        (workbook("XFD90000", Links=ROWS), "limit"),
        (
            with_part(
                workbook(Links=ROWS),
                "xl/workbook.xml",
                lambda xml: b'<!DOCTYPE a [<!ENTITY e "1">]>' + xml,
            ),
            "XML entity",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    "pack",
    [
        bz2.compress,
        lzma.compress,
        lambda data: zipped({"a.csv": data}),
        lambda data: with_part(workbook(Links=ROWS), "xl/styles.xml", lambda xml: xml + b" " * len(data)),
    ],
)
def test_the_limit_holds_for_what_is_unpacked(read, monkeypatch, pack):
    data = pack(EDGES + b"1,2,3\n" * 10_000)
    assert read(data).max_length == 3
    monkeypatch.setattr(limits, "MAX_NETWORK_BYTES", 50_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 50,000"):
        read(data)
