"""Turns a matplotlib figure into a file of a given size, with the same bytes each time."""
from __future__ import annotations

import contextlib
import importlib
import io
import os
import sys
import warnings
from typing import Any, Iterator

TEX_POINTS_PER_INCH = 72.27
MARGINS = ("left", "right", "bottom", "top", "wspace", "hspace")
# For what a vector file holds as pixels, such as rasterized=True. matplotlib's own 100 is too coarse for print.
PRINT_DPI = 300


@contextlib.contextmanager
def restoring(figure: Any) -> Iterator[None]:
    size = tuple(figure.get_size_inches())
    margins = {name: getattr(figure.subplotpars, name) for name in MARGINS}
    try:
        yield
    finally:
        figure.set_size_inches(size)
        if any(getattr(figure.subplotpars, name) != margins[name] for name in MARGINS):
            figure.subplots_adjust(**margins)
        figure.stale = False


@contextlib.contextmanager
def fixed_clock() -> Iterator[None]:
    """matplotlib and fontTools write this time into the file."""
    before = os.environ.get("SOURCE_DATE_EPOCH")
    os.environ["SOURCE_DATE_EPOCH"] = "1"
    try:
        yield
    finally:
        del os.environ["SOURCE_DATE_EPOCH"]
        if before is not None:
            os.environ["SOURCE_DATE_EPOCH"] = before


def fit_to_line(figure: Any, size: dict[str, float]) -> None:
    """Sizes the figure so that scaling it to the line's width brings its text to the document's font size."""
    matplotlib = sys.modules["matplotlib"]
    font_size = matplotlib.rcParams["font.size"]
    scale = size["fontSize"] / font_size if font_size == matplotlib.rcParamsDefault["font.size"] else 1
    width = size["width"] / TEX_POINTS_PER_INCH / scale
    height = min(width * figure.get_figheight() / figure.get_figwidth(), size["height"] / TEX_POINTS_PER_INCH / scale)
    figure.set_size_inches(width, height)


def is_grid(figure: Any) -> bool:
    """Whether seaborn has made the figure, as a grid of panels."""
    return getattr(figure, "_ejstex_is_grid", False)


def make_room_for_labels(figure: Any, is_resized: bool) -> None:
    """matplotlib's margins are shares of the figure, and cut off the labels of a small one."""
    settings = sys.modules["matplotlib"].rcParams
    has_margins = any(getattr(figure.subplotpars, name) != settings[f"figure.subplot.{name}"] for name in MARGINS)
    right = 1.0
    if is_resized and is_grid(figure):
        # seaborn's margins are for its own size, and it has its legend to the right of the panels.
        has_margins = False
        boxes = [legend.get_window_extent(figure.canvas.get_renderer()) for legend in figure.legends]
        right = min([right, *(box.x0 / figure.bbox.width for box in boxes if box.x0 > figure.bbox.width / 2)])
    if not (has_margins or figure.get_constrained_layout() or figure.get_tight_layout()):
        with warnings.catch_warnings():
            # Axes that the code has placed itself stay where they are.
            warnings.simplefilter("ignore")
            figure.tight_layout(pad=0.4, rect=(0, 0, right, 1))


def render(figure: Any, size: dict[str, float] | None, file_format: str, uses_pgf: bool) -> bytes:
    matplotlib = sys.modules["matplotlib"]
    if size is not None:
        fit_to_line(figure, size)
    # With the pgf backend, TeX sets the labels.
    if uses_pgf and file_format != "pdf":
        raise ValueError('the backend "pgf" cannot write the EPS file that latex needs; use text.usetex in its place')
    name = "Pgf" if uses_pgf else "Agg"
    canvas = getattr(importlib.import_module(f"matplotlib.backends.backend_{name.lower()}"), f"FigureCanvas{name}")
    if not isinstance(figure.canvas, canvas):
        canvas(figure)
    make_room_for_labels(figure, size is not None)
    if figure.get_constrained_layout() or figure.get_tight_layout():
        figure.canvas.draw()
    # Whatever still reaches beyond the edge, such as a legend beside the axes, is not to be cut off.
    box = figure.bbox_inches.frozen()
    content = figure.get_tightbbox(figure.canvas.get_renderer()) if figure.axes or figure.texts else box
    dpi = matplotlib.rcParams["savefig.dpi"]
    output = io.BytesIO()
    figure.savefig(
        output,
        format=file_format,
        bbox_inches=box.union([box, content]),
        dpi=max(PRINT_DPI, figure.dpi) if dpi == "figure" else dpi,
        metadata={"CreationDate": None} if file_format == "pdf" else None,
    )
    return output.getvalue()
