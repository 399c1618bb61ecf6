"""The parameters that the bundled codes take. None means: derive it from the memory."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from machinesim.parts import PolicyName

_MOST = 10**12
_NAMES, *_POLICY_RULES = get_args(PolicyName)
_KNOW_THE_FUTURE = ("belady", "opt")
_BLIND = [name for name in get_args(_NAMES) if name not in _KNOW_THE_FUTURE]


def _refuse_belady(policy: object) -> object:
    if policy in _KNOW_THE_FUTURE:
        raise ValueError(
            "this code's order of scanning depends on the buffer, so its future cannot be known. "
            f"Choose one of {', '.join(_BLIND)}, or use C2V10 or C5V3"
        )
    return policy


BufferWords = Annotated[
    int | None, Field(ge=0, description="Words in the buffer. The 1978 report calls the buffer of arcs B_A.")
]
BlockWords = Annotated[
    int | None,
    Field(ge=1, le=_MOST, description="Words that one request moves, rounded down to whole records."),
]
Side = Annotated[int, Field(ge=1, description="The rows of a square matrix, which has as many columns.")]
Tile = Annotated[
    int, Field(ge=1, description="The rows and the columns of each square that is done in one go.")
]
BestTile = Annotated[
    int | None,
    Field(
        ge=1, description="The side of each square that is done in one go. By default it suits the buffer."
    ),
]
ByColumns = Annotated[
    bool, Field(description="Store the second matrix column by column, so that a column fills whole pages.")
]
Keys = Annotated[int, Field(ge=1, description="How many keys are stored.")]
Searches = Annotated[int, Field(ge=0, description="How many of the keys are looked up, at random.")]
ReadsInFlight = Annotated[
    int,
    Field(ge=1, le=10**6, description="Reads that are under way at once. Each needs a block of the buffer."),
]
BlindPolicy = Annotated[Literal[*_BLIND], *_POLICY_RULES, BeforeValidator(_refuse_belady)]  # type: ignore[valid-type]
Layout = Annotated[
    Literal["file", "clustered", "records"],
    Field(
        description="How the nodes lie on the disk: as in the input, with neighbours together, or also "
        "with each node's distance and arcs on one page."
    ),
]
ListOrder = Annotated[
    Literal["two-way", "fifo", "lifo"],
    Field(
        description="Which end of the list of waiting nodes a node joins. Nodes always leave from the front."
    ),
]
FlagSearch = Annotated[
    Literal["restart", "onward"],
    Field(
        description="Look for the next waiting node from the start of the page, or from the last one visited."
    ),
]
Prefetch = Annotated[
    bool, Field(description="Read the next page into a second buffer while the code works on this one.")
]
Sequential = Annotated[bool, Field(description="Reach a page by reading those before it, as on a tape.")]
RecordWords = Annotated[
    int | None,
    Field(
        ge=2,
        le=2**20,
        multiple_of=2,
        description="Words in each record of the file. A read starts at the start of a record.",
    ),
]
HeaderWords = Annotated[
    int,
    Field(ge=0, le=_MOST, description="Extra words that the buffer needs for each node whose arcs it holds."),
]
Isize = Annotated[
    int | None, Field(ge=1, le=_MOST, description="Arcs kept in memory for each node that is not a hub.")
]
Ksize = Annotated[
    int | None, Field(ge=1, le=_MOST, description="Arcs kept in memory for each hub (a terminal of a city).")
]
Jsize = Annotated[
    int,
    Field(
        ge=1,
        le=_MOST,
        description="Arcs for each node in a second file, from which the code refills many nodes at once.",
    ),
]
LtempWords = Annotated[
    int | None,
    Field(
        ge=2,
        le=_MOST,
        description="Words in LTEMP, the small buffer that takes one read, and so in a request.",
    ),
]
