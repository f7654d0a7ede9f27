"""The LaTeX that a value gives for itself."""
from __future__ import annotations

import re
from typing import Any

METHODS = ("_repr_latex_", "as_latex", "to_latex")
FORMULA = re.compile(r"(\$\$?)((?:[^$\\]|\\.)*)\1", re.DOTALL)
# pandas' Styler writes the CSS of highlight_max() and its like as commands, which LaTeX does not have.
CSS = re.compile(r"\\(background-color|font-weight|font-style|color[#a-z])")


def anywhere(formula: str) -> str:
    """A formula that is right in text, in maths and in a cell."""
    return "\\ensuremath{" + formula + "}"


def own_latex(value: Any) -> str | None:
    modules = {base.__module__ for base in type(value).__mro__}
    if "uncertainties.core" in modules and hasattr(value, "std_dev"):
        return anywhere(format(value, "L"))
    # By the class, since some objects answer to any name. A method may decline, by giving None.
    for name in (name for name in METHODS if callable(getattr(type(value), name, None))):
        text = getattr(value, name)()
        if not isinstance(text, str):
            continue
        if "pandas.io.formats.style" in modules and CSS.search(text):
            text = value.to_latex(convert_css=True)
        formula = FORMULA.fullmatch(text.strip())
        return anywhere(formula[2]) if formula else text.rstrip()
    return None
