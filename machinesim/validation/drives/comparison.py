"""Simulated beside measured service times, on the requests that no figure was fitted to."""

from dataclasses import dataclass
from statistics import median

import pandas as pd

from machinesim.support.errors import InputError
from machinesim.validation.drives.measured import Drive
from machinesim.views.console import print_table, say_wrapped
from machinesim.workloads.traces.trace import RecordedTrace
from machinesim.workloads.traces.workload import demerit, mean_error

MEANING = (
    "The demerit is the root mean square gap between the sorted simulated and the sorted measured times, "
    "as a share of the measured mean."
)
LIMITS = (
    "Up to two figures of each drive were fitted, to requests that are left out here. The traces make small "
    "requests, one at a time, so they test neither long transfers nor the queue."
)


@dataclass(frozen=True)
class Comparison:
    drive: Drive
    served: pd.DataFrame
    unfitted_s: pd.Series  # the service times with every figure as published

    @property
    def demerit(self) -> float:
        return demerit(self.served["service_s"], self.served["measured_s"])

    def row(self) -> dict[str, str | float]:
        simulated, measured = self.served["service_s"], self.served["measured_s"]
        return {
            "machine": self.drive.machine,
            "requests": len(measured),
            "measured_s": measured.mean(),
            "service_s": simulated.mean(),
            "mean_error": mean_error(simulated, measured),
            "demerit": self.demerit,
            "unfitted_demerit": demerit(self.unfitted_s, measured),
            "disksim_demerit": self.drive.disksim_demerit,
        }


def compare(drive: Drive, trace: RecordedTrace) -> Comparison:
    """The fitted requests are replayed too, since they leave the arm and the cache as the rest found them."""
    fitted = drive.fitted_in(trace)
    if fitted == trace.size:
        raise InputError(
            f"{trace.file} has only requests that {drive.machine} was fitted to, which are the first "
            f"{drive.fitted_requests:,}. Give the whole trace."
        )
    unfitted = drive.replay(trace, drive.as_published)
    return Comparison(drive, drive.replay(trace)[fitted:], unfitted["service_s"][fitted:])


def print_scores(scores: pd.DataFrame) -> None:
    shares = ["demerit", "unfitted_demerit", "disksim_demerit"]
    rows = [
        (
            row["machine"],
            f"{row['requests']:,}",
            f"{1000 * row['measured_s']:.2f}",
            f"{row['mean_error']:+.1%}",
            *(f"{row[share]:.1%}" for share in shares),
        )
        for row in scores.to_dict("records")
    ]
    sizes = (f"{median(scores[share].abs()):.1%}" for share in ["mean_error", *shares])
    headings = "machine", "requests", "mean (ms)", "its error", "demerit", "unfitted", "DiskSim"
    print_table("Simulated against measured drives", headings, [*rows, ("median size", "", "", *sizes)])
    say_wrapped(
        f"{MEANING} The unfitted demerit is that with every figure of the drive as published. DiskSim's is "
        f"what its authors give for the whole trace. {LIMITS}"
    )
