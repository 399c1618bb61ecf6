"""The exercise on sorting: count the passes and the transfers of a merge sort."""

from dataclasses import dataclass, replace
from itertools import count
from math import ceil
from random import Random

from machinesim.api import solve
from machinesim.results.single_run import Run
from machinesim.teaching.exercise import Exercise, Part, Question, Section, Table
from machinesim.teaching.toy import in_ms, toy_machine
from machinesim.workloads.records.records import RecordsSpec

_RECORD_WORDS = 2


@dataclass(frozen=True)
class _Problem:
    records: int
    block_words: int
    buffer_words: int
    min_words: int
    word_ms: int

    @property
    def file_words(self) -> int:
        return _RECORD_WORDS * self.records

    @property
    def file_blocks(self) -> int:
        return ceil(self.file_words / self.block_words)

    @property
    def last_block_words(self) -> int:
        return self.file_words - (self.file_blocks - 1) * self.block_words

    @property
    def buffer_blocks(self) -> int:
        return self.buffer_words // self.block_words

    @property
    def pieces(self) -> list[int]:
        """How many there are after each pass."""
        pieces = [ceil(self.file_blocks / self.buffer_blocks)]
        while pieces[-1] > 1:
            pieces.append(ceil(pieces[-1] / (self.buffer_blocks - 1)))
        return pieces

    @property
    def is_instructive(self) -> bool:
        """It merges more than once, the last block feels the minimum charge, and the others do not."""
        return len(self.pieces) in (3, 4, 5) and self.last_block_words < self.min_words < self.block_words

    def with_blocks(self, blocks: int) -> "_Problem":
        return replace(self, buffer_words=blocks * self.block_words)

    def simulate(self) -> Run:
        records = RecordsSpec(count=self.records).generate("exercise", seed=0)  # the keys change no count
        machine = toy_machine({"sector_words": _RECORD_WORDS}, self.min_words, self.word_ms)
        return solve(
            records,
            "merge-sort",
            machine=machine,
            buffer_words=self.buffer_words,
            block_words=self.block_words,
        )


def sort_exercise(random: Random) -> Exercise:
    while not (problem := _draw_problem(random)).is_instructive:
        pass
    return Exercise(_rules(problem), _questions(problem), [_passes(problem)])


def _draw_problem(random: Random) -> _Problem:
    block_words = random.choice((12, 16, 20, 24, 30, 40))
    return _Problem(
        records=random.randrange(200, 1000),
        block_words=block_words,
        buffer_words=random.randrange(3 * block_words, 9 * block_words, _RECORD_WORDS),
        min_words=random.choice((8, 10, 12, 16, 20)),
        word_ms=random.choice((2, 5, 10)),
    )


def _rules(problem: _Problem) -> list[Part]:
    blocks = (
        f"A block is {problem.block_words} words of the file. Only the last block may be shorter.",
        "A transfer reads one block from the disk, or writes one block to it.",
        f"The buffer is the program's memory for blocks. It holds {problem.buffer_words} words, and is used "
        "in whole blocks: any words left over stay empty.",
    )
    program = (
        "In a pass, the program reads every block of the file once, and writes every block once.",
        "In the first pass it fills the buffer, sorts what is in it, and writes that out as one sorted "
        "piece. It repeats this to the end of the file, so the last piece may be shorter.",
        "In each later pass it merges the pieces, a group at a time, and each group becomes one piece. A "
        "merge needs one block of the buffer for each piece of the group, and one block for its output. Each "
        "group but the last is as large as the buffer allows.",
        "A last group of just one piece is read and written like any other.",
        "The program stops when a pass leaves only one piece.",
    )
    bill = (
        f"A transfer is billed for the words of its block, but for at least {problem.min_words} words. A "
        f"word billed costs {problem.word_ms} ms. Nothing else is charged.",
    )
    return [
        f"A file of {problem.records} records is on a disk, and is too large to sort in memory. Find what it "
        f"costs to sort it. A word holds one number, and a record takes {_RECORD_WORDS} words.",
        Section("The blocks and the buffer", blocks),
        Section("The program (which machinesim calls merge-sort)", program),
        Section("The bill", bill),
    ]


def _questions(problem: _Problem) -> list[Question]:
    run, blocks, passes = problem.simulate(), problem.file_blocks, len(problem.pieces)
    transfers, billed, bill = run.requests or 0, run.words_billed or 0, in_ms(run.tm_s)
    pieces = " > ".join(map(str, problem.pieces))
    larger = next(
        each for each in map(problem.with_blocks, count(problem.buffer_blocks)) if len(each.pieces) < passes
    )
    fewer = larger.simulate().requests or 0
    one_less = problem.with_blocks(larger.buffer_blocks - 1)
    return [
        Question(
            "How many blocks does the file fill? How many blocks does the buffer hold, and how many pieces "
            "can it merge at once?",
            f"The file's {problem.file_words} words fill {blocks} blocks, and the last has "
            f"{problem.last_block_words} words. The buffer holds {problem.buffer_blocks} blocks, so it "
            f"merges {problem.buffer_blocks - 1} pieces at once.",
            {
                "file_blocks": blocks,
                "buffer_blocks": problem.buffer_blocks,
                "pieces_at_once": problem.buffer_blocks - 1,
            },
        ),
        Question(
            "How many pieces are there after each pass, and how many passes are there?",
            f"Pieces: {pieces}. That is {passes} passes.",
            {"pieces": pieces, "passes": passes},
        ),
        Question(
            "How many transfers are there, reads and writes together?",
            f"{passes} passes x 2 x {blocks} blocks = {transfers} transfers.",
            {"transfers": transfers},
        ),
        Question(
            "How many words are billed, and what is the bill?",
            f"The last block is billed at the minimum, so {passes} x 2 x ({blocks - 1} x "
            f"{problem.block_words} + {problem.min_words}) = {billed} words are billed. The bill is {billed} "
            f"x {problem.word_ms} = {bill} ms.",
            {"words_billed": billed, "bill_ms": bill},
        ),
        Question(
            "What is the smallest buffer, in words, with which the sort needs fewer passes? How many "
            "transfers are there then?",
            f"A buffer of {larger.buffer_words} words holds {larger.buffer_blocks} blocks. The pieces are "
            f"then {' > '.join(map(str, larger.pieces))}, which takes {fewer} transfers. With one block less "
            f"they are {' > '.join(map(str, one_less.pieces))}.",
            {"buffer_words": larger.buffer_words, "transfers": fewer},
        ),
    ]


def _passes(problem: _Problem) -> Table:
    blocks, held = problem.file_blocks, problem.buffer_blocks
    steps = [f"sorts {blocks} blocks, {held} at a time"]
    steps += [f"merges {before} pieces, up to {held - 1} at a time" for before in problem.pieces[:-1]]
    rows = [(n, *step, blocks, blocks) for n, step in enumerate(zip(steps, problem.pieces, strict=True), 1)]
    return Table("The passes", ("pass", "what it does", "pieces after", "reads", "writes"), rows, left=2)
