"""Holds matplotlib figures until they are drawn.

A figure is drawn when the document prints it, since only then is its width known. It is drawn from a pickle where it
can be, so that another width needs none of the author's code to run again.
"""
from __future__ import annotations

import base64
import functools
import importlib
import io
import pickle
import sys
import traceback
from typing import Any

from .drawing import fixed_clock, is_grid, render, restoring
from .hooks import ImportListener, after_each_call
from .origins import Origins

# seaborn always sets a size, and by default gives each panel this width, which is more than most lines have.
GRID_PANEL_INCHES = 5


class FigureChanged(Exception):
    pass


class LibraryUnpickler(pickle.Unpickler):
    """Refuses the author's classes and functions, which would need the document's state in another process."""

    origins: Origins

    def find_class(self, module: str, name: str) -> Any:
        file = getattr(sys.modules.get(module), "__file__", None)
        if module == "__main__" or (file and self.origins.is_authors(file)):
            raise pickle.UnpicklingError(f"{module}.{name} is the author's")
        return super().find_class(module, name)


def join_groups(grouper: Any, groups: list[list[Any]]) -> None:
    for group in groups:
        grouper.join(*group)


class FigurePickler(pickle.Pickler):
    """Older versions of matplotlib cannot pickle the groups of axes that align_labels() makes."""

    def reducer_override(self, value: Any) -> Any:
        if type(value) is not sys.modules["matplotlib.cbook"].Grouper or hasattr(value, "__setstate__"):
            return NotImplemented
        return type(value), (), list(value), None, None, join_groups


def note_size(figure: Any, figsize: object = None, *_: Any, **__: Any) -> None:
    figure._ejstex_has_size = figsize is not None
    callers = traceback.walk_stack(sys._getframe())
    figure._ejstex_is_grid = any(frame.f_globals.get("__name__") == "seaborn.axisgrid" for frame, _ in callers)


def has_size(figure: Any) -> bool:
    if is_grid(figure):
        return bool(figure.get_figwidth() < GRID_PANEL_INCHES)
    default = sys.modules["matplotlib"].rcParamsDefault["figure.figsize"]
    return getattr(figure, "_ejstex_has_size", False) or list(figure.get_size_inches()) != list(default)


def has_only_truetype(figure: Any) -> bool:
    """Many publishers refuse Type 3 fonts, but matplotlib can embed other fonts than TrueType ones only as those."""
    fonts = sys.modules["matplotlib.font_manager"]
    used = {text.get_fontproperties() for text in figure.findobj(sys.modules["matplotlib.text"].Text)}
    files = {font.get_file() for font in used if font.get_file()}
    names = {name for font in used for name in font.get_family()}
    settings = sys.modules["matplotlib"].rcParams
    installed = {entry.name: entry.fname for entry in fonts.fontManager.ttflist}
    for name in names:
        # A name such as "serif" stands for the first of a list that is installed.
        files.add(next((installed[one] for one in settings.get(f"font.{name}", [name]) if one in installed), ".ttf"))
    return all(str(file).lower().endswith(".ttf") for file in files)


def leave_pyplot(figure: Any) -> Any:
    pyplot = sys.modules.get("matplotlib.pyplot")
    if pyplot is not None:
        pyplot.close(figure)
    return figure


class Figures:
    def __init__(self, origins: Origins) -> None:
        self.origins = origins
        self.has_added_fonts = False
        # Whether the code names a font type. In rcParams, a chosen Type 3 looks like the default.
        self.has_font_type = False
        self.unprinted: dict[str, Any] = {}
        # The figures that have no pickle, each with the rcParams of its call.
        self.live: dict[str, tuple[Any, dict[str, Any]]] = {}
        # The figures that the current call has asked to see.
        self.shown: list[Any] = []
        modules = ("matplotlib.figure", "matplotlib.font_manager", "matplotlib.pyplot")
        sys.meta_path.insert(0, ImportListener(modules, self.on_import))

    def on_import(self, module: Any) -> None:
        """Has matplotlib tell what cannot be seen afterwards: a chosen size, an added font or a shown figure."""
        if module.__name__ == "matplotlib.figure":
            after_each_call(module.Figure, "__init__", note_size)
            module.Figure.show = lambda figure, *_, **__: self.note_shown(figure)
        elif module.__name__ == "matplotlib.font_manager":
            after_each_call(module.FontManager, "addfont", lambda *_, **__: setattr(self, "has_added_fonts", True))
        else:
            module.show = functools.wraps(module.show)(lambda block=None: self.show(module, block))

    def note_shown(self, figure: Any) -> None:
        if figure not in self.shown:
            self.shown.append(figure)

    def show(self, pyplot: Any, block: bool | None) -> None:
        """As in a script, whose windows have been closed when plt.show() returns."""
        # Unlike pyplot.figure(), this leaves the current figure as it is.
        managers = sys.modules["matplotlib._pylab_helpers"].Gcf.get_all_fig_managers()
        for manager in sorted(managers, key=lambda one: int(one.num)):
            self.note_shown(manager.canvas.figure)
        if block is not False:
            pyplot.close("all")

    def hold(self, name: str, figure: Any) -> dict[str, Any]:
        """Keeps a figure as it is now."""
        matplotlib = sys.modules["matplotlib"]
        settings = {key: value for key, value in dict.items(matplotlib.rcParams) if not key.startswith("backend")}
        if not self.has_font_type and has_only_truetype(figure):
            settings.update({"pdf.fonttype": 42, "ps.fonttype": 42})
        if dict.get(matplotlib.rcParams, "backend") == "pgf":
            settings["backend"] = "pgf"
        self.unprinted[name] = figure
        pickled = self.pickled(figure, settings)
        if pickled is None:
            self.live[name] = (figure, settings)
            figure.stale = False
        return {"hasSize": has_size(figure), "pickle": pickled and base64.b64encode(pickled).decode("ascii")}

    def pickled(self, figure: Any, settings: dict[str, Any]) -> bytes | None:
        # Another process would have neither the locale nor the fonts that the code has set up.
        if settings["axes.formatter.use_locale"] or self.has_added_fonts:
            return None
        try:
            output = io.BytesIO()
            FigurePickler(output).dump((figure, settings))
            pickled = output.getvalue()
            unpickler = LibraryUnpickler(io.BytesIO(pickled))
            unpickler.origins = self.origins
            leave_pyplot(unpickler.load()[0])
            return pickled
        except Exception:
            return None

    def close(self, names: list[str]) -> None:
        """Once a figure is printed, pyplot's next command starts a new one."""
        for name in names:
            if name in self.unprinted:
                leave_pyplot(self.unprinted.pop(name))

    def draw(self, request: dict[str, Any]) -> dict[str, Any]:
        if request.get("pickle"):
            figure, settings = pickle.loads(base64.b64decode(request["pickle"]))
            leave_pyplot(figure)
        else:
            figure, settings = self.live[request["figure"]]
            if figure.stale:
                raise FigureChanged("this figure was changed between the call that gave it and this line")
        others = {key: value for key, value in settings.items() if key != "backend"}
        with importlib.import_module("matplotlib").rc_context(others), restoring(figure), fixed_clock():
            content = render(figure, request.get("size"), request["format"], uses_pgf="backend" in settings)
        return {"drawing": base64.b64encode(content).decode("ascii")}
