"""The command `exercise`: its options, and the folder that it writes for a class."""

import re
from itertools import islice

import pytest

from machinesim.teaching.exercise import Exercise, Question
from machinesim.teaching.kit import draw_exercises


def contents(folder, pattern="**/*.*"):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob(pattern)}


@pytest.mark.parametrize("kind", ["paths", "sort"])
def test_without_a_seed_it_says_how_to_get_the_same_problem(command, kind):
    first = command("--kind", kind)
    again = command(*first.err.split("machinesim exercise")[1].split())
    assert first.status == 0 and again.out.startswith(first.out) and "Answers" not in first.out
    assert len({first.out, command("--kind", kind).out, command("--kind", kind).out}) > 1


def test_the_secret_alone_chooses_the_sheets_and_is_written_nowhere(kit):
    three, two = contents(kit(3, name="a")), contents(kit(2, name="b"), "*/*.txt")
    other = contents(kit(2, name="c", secret="s3cres"), "*/*.txt")
    assert len(two) == 4 and two.items() <= three.items() and not two.items() & other.items()
    assert not any(b"s3cret" in content for content in three.values())


def test_an_accent_is_the_same_secret_however_it_is_typed(kit):
    assert contents(kit(1, name="a", secret="caf\u00e9")) == contents(kit(1, name="b", secret="cafe\u0301"))


def test_a_secret_gives_the_same_sheets_on_every_computer_and_in_every_release(kit):
    assert (kit(1, "--kind", "sort") / "key.csv").read_text().splitlines()[
        1
    ] == "1,41,6,5,7 > 2 > 1,3,246,5856,58560,168,164"


def test_no_two_students_have_the_same_answers():
    def one_of_five(random):
        return Exercise([], [Question("", "", {"number": random.randrange(5)})], [])

    drawn = islice(draw_exercises(one_of_five, "s"), 5)
    assert sorted(each.key["q1_number"] for each in drawn) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("kind", ["paths", "sort"])
def test_each_student_gets_one_printed_page_and_no_answers(kit, browser, kind):
    folder, page = kit(3, "--kind", kind), browser.new_page()
    for name, stem in (("answers", "answers"), ("sheets", "sheet")):
        page.goto((folder / f"{name}.html").as_uri())
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 3
        text = (folder / name / f"{stem}-02.txt").read_text("utf-8")
        unmarked = re.sub(r"(?m)^  (-|\d\.) |─", "", text)
        assert page.locator("article").nth(1).inner_text().split() == unmarked.split()
    assert "Answers" not in page.content()


def test_a_smaller_class_removes_the_spare_sheets_and_nothing_else(kit):
    (kit(3) / "sheets" / "notes.txt").write_text("mine")
    assert sorted(contents(kit(1), "*/*.txt")) == [
        "answers/answers-01.txt",
        "sheets/notes.txt",
        "sheets/sheet-01.txt",
    ]


@pytest.mark.parametrize("change", ["marks", "secret", "kind", "a file in the way"])
def test_a_kit_that_is_in_use_is_not_replaced(command, kit, change):
    folder = kit(1)
    if change == "marks":
        (folder / "key.csv").write_text((folder / "key.csv").read_text().replace("\n", ",mark\n"))
    if change == "a file in the way":
        (folder / "answers" / "answers-02.txt").write_text("mine")
    before = contents(folder, "**/*.[tch]*")
    secret, kind = "other" if change == "secret" else "s3cret", "sort" if change == "kind" else "paths"
    refused = command("--class", 2, "--secret", secret, "--kind", kind, "--out", folder)
    assert refused.status == 2 and "will not be replaced" in refused.err
    assert contents(folder, "**/*.[tch]*") == before


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        *((["--seed", seed], "whole number") for seed in ("-1", "1.5", "seven", "", "9" * 5000)),
        *(
            (["--class", n, "--secret", "s", "--out", "k"], "from 1 to 1000")
            for n in ("0", "1001", "2.5", "")
        ),
        (["--kind", "sorting"], "Did you mean 'sort'?"),
        (["--class", 3], "add --secret and --out"),
        (["--secret", "s", "--out", "k"], "add --class"),
        (["--class", 3, "--secret", " ", "--out", "k"], "--secret is empty"),
        (["--class", 3, "--secret", "s", "--out", "k", "--seed", 7], "Leave out --seed"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(command, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    refused = command(*arguments)
    assert (refused.status, refused.out, list(tmp_path.iterdir())) == (2, "", [])
    assert said in refused.err and len(refused.err) < 250
