"""What the I/O model adds to a sort's curve: the bound, and the number of passes on each step."""

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.transforms import ScaledTranslation

from machinesim.support.errors import counted
from machinesim.views.figures.axes import Key
from machinesim.views.figures.lettering import SMALL, literal
from machinesim.views.figures.palette import INK
from machinesim.views.result_set import Result, ResultSet, pass_steps

FOOTNOTE = (
    "A pass reads and writes the whole file. For a file of N words, a buffer of M and blocks of B, the I/O "
    "model's bound is 2 (N/B) log(N/B) / log(M/B) transfers, up to a constant factor. The presets' prices "
    "for sorting and for writes are assumed, not measured."
)

_HALO = [withStroke(linewidth=2.5, foreground="white")]
_DOTS = (0, (1, 1.6))
_MOST_STEPS = 8


def draw_bound(ax: Axes, results: ResultSet, x: str) -> Key:
    """Where the codes have buffers or blocks of different sizes, the lowest bound."""
    if not results.has("bound_tm_s"):
        return {}
    bounded = results.where(lambda result: result.number("bound_tm_s") > 0)
    points = sorted((point.items[0][x], min(point.values("bound_tm_s"))) for point in bounded.split([x]))
    ax.plot(*zip(*points, strict=True), color=INK, linewidth=1.6, linestyle=_DOTS, gid="bound", zorder=2)
    return {
        "the I/O model's bound on the I/O charge": Line2D([], [], color=INK, linewidth=1.6, linestyle=_DOTS)
    }


def label_passes(ax: Axes, lines: list[ResultSet], x: str, y: str, colours: list[str]) -> None:
    """On the first line that has steps, and no other: two sets of labels would collide."""
    above = ax.transData + ScaledTranslation(0, 0.06, ax.figure.dpi_scale_trans)
    for line, colour in zip(lines, colours, strict=True):
        steps = pass_steps(line, x)
        if not 0 < len(steps) <= _MOST_STEPS:
            continue
        for passes, run in steps:
            result, side = _anchor(run, y, rising=steps[0][0] < steps[-1][0], last=run is steps[-1][1])
            ax.text(
                result[x], result[y], counted(passes, "pass"), transform=above, ha=side, va="bottom",
                gid="passes", weight="bold", zorder=4, path_effects=_HALO, **literal(SMALL, colour),
            )  # fmt: skip
        return


def _anchor(step: list[Result], y: str, *, rising: bool, last: bool) -> tuple[Result, str]:
    """The point that a step's label stands on, and with which end: it lies where the curve is lower."""
    if rising and step[0][y] < 1.1 * step[-1][y]:
        return step[len(step) // 2], "right"
    return step[len(step) // 2 if rising else 0], "center" if last and len(step) == 1 else "left"
