"""Why one code costs more than another: what each asks of the disk."""

from machinesim.support.errors import counted
from machinesim.views.cases import Case, Cases
from machinesim.views.findings.phrases import called, where
from machinesim.views.wording import amount

_MOST_TOLD = 6


def reasons(cases: Cases) -> list[str]:
    """In one setting, the dearest first. Of many codes, only the dearest and the cheapest that reads."""
    reading = cases.where(lambda case: case.ok and case["requests"] and case["tm_io_s"])
    keys = reading.varying("code")
    ordered = sorted(reading.settle(keys), key=lambda case: -case["tm_s"])
    if len(ordered) > _MOST_TOLD:
        ordered = [ordered[0], ordered[-1]]
    if not ordered:
        return []
    place = where(ordered[0], keys)
    return [f"Where the bill comes from{place and ', ' + place}:", *map(_told, ordered)]


def _told(case: Case) -> str:
    used, moved, billed = (
        round(case[f"words_{how}"] / case["requests"]) for how in ("used", "moved", "billed")
    )
    waste = f", but the disk moves {moved:,}" if moved > 1.5 * used else ""
    overcharge = f", but is billed for {billed:,}" if billed > 1.1 * moved else waste
    io, processor = (amount(part, case[part]) for part in ("tm_io_s", "cp_s"))
    return (
        f"{called('code', case['code'])} pays {io} for {counted(round(case['requests']), 'request')} to the "
        f"disk, and {processor} for the processor. "
        f"It uses {counted(used, 'word')} a request on average{overcharge}."
    )
