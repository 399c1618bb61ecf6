"""What a curve of the pager shows besides its shape: where the data fits, and when more memory does harm."""

from itertools import pairwise
from typing import NamedTuple

from machinesim.support.errors import counted
from machinesim.views.findings.phrases import called, times, where, who
from machinesim.views.result_set import Result, ResultSet
from machinesim.views.wording import amount, exact, in_bytes, noun, sized

SIZE = "buffer_words"
_NOTABLE_RISE = 1.01
_SAME = 1.05  # times within this factor of no buffer's count as equal


class Anomaly(NamedTuple):
    """Two neighbouring sizes of a line, of which the larger misses more."""

    smaller: Result
    larger: Result

    @property
    def rise(self) -> float:
        return self.larger.share_of(self.smaller, "misses")

    def __str__(self) -> str:
        return (
            f"{counted(self.larger.buffer_pages, 'page')} miss more than {self.smaller.buffer_pages:,} "
            f"({exact(self.larger['misses'])} misses against {exact(self.smaller['misses'])})"
        )


def worst_anomaly(lines: list[ResultSet]) -> Anomaly | None:
    """Only where the accesses are the same at both sizes, so that the policy is to blame."""
    pairs = (Anomaly(*pair) for line in lines if line.first.miss_curve for pair in pairwise(line.done))
    rises = [pair for pair in pairs if pair.rise >= _NOTABLE_RISE]
    return max(rises, key=lambda pair: pair.rise, default=None)


def anomaly_sentence(anomaly: Anomaly, results: ResultSet) -> str:
    """It starts with a small letter."""
    return (
        f"a larger buffer does not always help. For {who(anomaly.larger, results, but=SIZE)}, {anomaly}. "
        "This is known as Belady's anomaly, and it cannot happen with the policy lru."
    )


def fitting_sizes(results: ResultSet) -> list[str]:
    """A sentence for each miss curve. The lines of several policies share one."""
    by_curve = {id(each.miss_curve): each for each in results.done if each.miss_curve}
    shown = results.holding(by_curve.values())
    keys = shown.varying("code", SIZE)
    largest = max((each.buffer_pages for each in results.done if each.miss_curve), default=0)
    sentences = []
    for each in shown:
        assert each.miss_curve
        subject = f"{called('code', each['code'])} {where(each, keys)}".strip()
        pages = each.miss_curve.fitting_pages
        if each.miss_curve.misses[0] == each["hits"] + each["misses"] and pages == 1:
            sentences.append(f"{subject} uses no page twice, so no buffer can save it a miss.")
            continue
        words, bits = pages * each["page_words"], results.presentation.word_bits.get(each["machine"])
        size = in_bytes(words * bits / 8) if bits and results.are_replays else f"{exact(words)} words"
        beyond = ", which is beyond the end of this curve" if pages > largest else ""
        sentences.append(
            f"The data of {subject} starts to fit at {counted(pages, 'page')} ({size}){beyond}. "
            "From there on, the policy lru misses only at the first use of a page."
        )
    return sentences


def against_no_buffer(lines: list[ResultSet], measure: str) -> list[str]:
    """What the lines must beat, and the size at which one does worst against it, if that is clearly worse."""
    compared = [each for line in lines for each in line.done if each.without_buffer(measure) > 0]
    if not compared:
        return []
    values = dict.fromkeys(amount(measure, each.without_buffer(measure)) for each in compared)
    sentences = [
        f"With no buffer, and the requests one after another, the {noun(measure)} is {' or '.join(values)}."
    ]
    worst = max(compared, key=lambda each: each[measure] / each.without_buffer(measure))
    if measure.endswith("_s") and (ratio := worst[measure] / worst.without_buffer(measure)) > _SAME:
        sentences.append(
            f"With a buffer of {sized(SIZE, worst[SIZE])} it is up to {times(ratio)} times that. A buffer "
            "moves whole pages, reads a page before it changes a part of it, "
            "and may cut one request into several."
        )
    return sentences
