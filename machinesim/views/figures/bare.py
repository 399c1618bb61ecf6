"""A measure with nothing but its axes, its lines and their names: for a slide or a paper."""

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.legend import Legend

from machinesim.views import wording
from machinesim.views.drawing.axes import Key, Scale
from machinesim.views.drawing.chart import NotebookFigure
from machinesim.views.drawing.curves import draw_curves
from machinesim.views.drawing.lettering import SIZE, clean, literal
from machinesim.views.figures import common, measure_bars
from machinesim.views.figures.measure_curves import simple_panels
from machinesim.views.figures.measure_lines import line_curves, no_buffer_curves, x_scale
from machinesim.views.result_set import ResultSet

_PANEL_INCHES = (6.4, 4.0)
_MOST_COLUMNS = 2
_TALL = 12  # values that differ by more than this factor get a scale that goes by ratios


def bare_figure(results: ResultSet, x: str | None, y: str) -> NotebookFigure:
    """A panel has a title only if there are several."""
    has_lines = x is not None and results.is_numeric(x)
    groups = simple_panels(results, x) if x and has_lines else results.split(["network", "machine"])
    columns = min(len(groups), _MOST_COLUMNS)
    rows = -(-len(groups) // columns)
    inches = (columns * _PANEL_INCHES[0], rows * _PANEL_INCHES[1])
    figure = NotebookFigure(figsize=inches, layout="constrained")
    firsts = results.holding(group.first for group in groups)
    for place, group in enumerate(groups, 1):
        draw_bare(ax := figure.add_subplot(rows, columns, place), group, x, y)
        if len(groups) > 1:
            ax.set_title(clean(group.describe(firsts.varying(x))), **literal())
    return figure


def draw_bare(ax: Axes, results: ResultSet, x: str | None, y: str) -> None:
    """The limits follow the data, and so also take in whatever the user draws afterwards."""
    if x is None or not results.is_numeric(x):
        key = measure_bars.panel(results, y).draw(ax)
    else:
        values = [value for value in results.numbers(y) if value >= 0]
        is_tall = 0 < _TALL * min(values, default=0) < max(values, default=0)
        curves = line_curves(common.lines_of(results, x), x, y) + no_buffer_curves(results, x, y)
        across = x_scale(results, x)._replace(low=None, high=None)
        key = draw_curves(ax, curves, across, Scale(wording.heading(y), None, None, is_tall))
        if not is_tall:
            ax.update_datalim([(results.first[x], 0)])
            ax.autoscale_view()
    ax.legend_ = _GrowingLegend(ax, key)


class _GrowingLegend(Legend):
    """Has our key, and every labelled line that is on the Axes by the time that it is drawn."""

    def __init__(self, ax: Axes, key: Key) -> None:
        self._ax, self._key, self._entries = ax, key, _entries(ax, key)
        # The labels go in afterwards, because Matplotlib drops any that start with an underscore.
        blanks = ["-"] * len(self._entries)
        super().__init__(ax, list(self._entries.values()), blanks, frameon=False, fontsize=SIZE)
        for text, label in zip(self.get_texts(), self._entries, strict=True):
            text.set(**(literal(text=clean(label)) if label in key else {"text": label}))

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible() or _entries(self._ax, self._key).keys() == self._entries.keys():
            super().draw(renderer)
        else:
            self._ax.legend_ = _GrowingLegend(self._ax, self._key)
            self._ax.legend_.draw(renderer)

    def remove(self) -> None:
        self._ax.legend_ = None


def _entries(ax: Axes, key: Key) -> Key:
    handles, labels = ax.get_legend_handles_labels()
    return key | {label: handle for handle, label in zip(handles, labels, strict=True) if label not in key}
