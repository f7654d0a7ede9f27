"""Values to and from the form in which they travel: `Wire` in ../protocol.ts."""
from __future__ import annotations

import base64
import datetime
import enum
import math
import numbers
import os
import sys
from collections import abc
from typing import Any

from .latex import anywhere, own_latex

LARGEST_SAFE_INTEGER = 2**53 - 1


def from_wire(wire: Any) -> Any:
    if isinstance(wire, list):
        return [from_wire(item) for item in wire]
    if not isinstance(wire, dict):
        return wire
    ((kind, content),) = wire.items()
    if kind == "dict":
        return {hashable(from_wire(key)): from_wire(item) for key, item in content}
    if kind == "set":
        return {hashable(from_wire(item)) for item in content}
    if kind == "date":
        return datetime.datetime.fromisoformat(content) if "T" in content else datetime.date.fromisoformat(content)
    if kind == "int":
        return int(content, 16)
    return base64.b64decode(content) if kind == "bytes" else float(content)


def hashable(value: Any) -> Any:
    return tuple(hashable(item) for item in value) if isinstance(value, list) else value


def is_a(value: object, module: str, *classes: str) -> bool:
    """Imports nothing: a value of a library's class shows that the library is loaded."""
    names = getattr(sys.modules.get(module), "__dict__", {})
    return any(isinstance(value, names[name]) for name in classes if name in names)


def number(value: float) -> Any:
    return value if math.isfinite(value) else {"float": repr(value).replace("inf", "Infinity").replace("nan", "NaN")}


def unusable(what: str, hint: str) -> Any:
    """A call's last expression often has a value that nobody wants, so this is an error only where it is used."""
    return {"unusable": [what, hint]}


def is_usable(wire: Any) -> bool:
    return wire is not None and not (isinstance(wire, dict) and "unusable" in wire)


def is_sympy(value: object) -> bool:
    return is_a(value, "sympy", "Basic", "MatrixBase", "NDimArray")


def label(name: object) -> str:
    """A column's title. The levels of a pandas MultiIndex are joined."""
    if isinstance(name, tuple):
        return " ".join(filter(None, map(label, name)))
    if isinstance(name, datetime.datetime) and name.time() == datetime.time():
        return str(name.date())
    return "" if name is None else str(name)


def latex_of(value: Any) -> Any:
    try:
        latex = own_latex(value)
    except Exception as error:
        return unusable(f"a value whose LaTeX fails with {error!r}", "Call its method yourself, to see where.")
    return None if latex is None else {"tex": latex}


def counts_rows(index: Any) -> bool:
    """Whether an index of pandas counts from 0, with no more gaps than dropping some rows would leave."""
    return bool(index.dtype.kind in "iu" and index.min() == 0 and index.max() < 2 * index.nunique())


class Converter:
    def __init__(self) -> None:
        self.figures: list[Any] = []

    def convert(self, value: object) -> Any:
        try:
            return self.to_wire(value)
        except RecursionError:
            return unusable("a value that holds itself", "Give only the part that the document needs.")

    def to_wire(self, value: Any) -> Any:
        if value is None or type(value) in (bool, str):
            return value
        if type(value) is float:
            return number(value)
        if type(value) is int:
            return value if abs(value) <= LARGEST_SAFE_INTEGER else {"int": hex(value)}
        if is_a(value, "sympy", "Integer"):
            return self.to_wire(int(value))
        if is_sympy(value):
            return {"constant" if getattr(value, "is_number", False) else "tex": sys.modules["sympy"].latex(value)}
        if is_a(value, "numpy", "generic", "ndarray"):
            # A subclass may carry a unit, as astropy's does.
            return (is_a(value, "numpy", "ndarray") and latex_of(value)) or self.from_numpy(value)
        if is_a(value, "pandas", "DataFrame", "Series"):
            return self.from_pandas(value)
        if is_a(value, "polars", "DataFrame", "Series"):
            return self.from_polars(value)
        if any(value is getattr(sys.modules.get("pandas"), name, None) for name in ("NA", "NaT")):
            return None
        if is_a(value, "pandas", "Index", "Categorical") or is_a(value, "pandas.api.extensions", "ExtensionArray"):
            return [self.cell(item) for item in value]
        figure = figure_of(value)
        if figure is not None:
            return self.figure(figure)
        return self.from_standard_library(value)

    def figure(self, figure: Any) -> Any:
        # Its only child is its background.
        if len(figure.get_children()) < 2:
            hint = "Draw in it first. After plt.show(), or once a figure is printed, plt.gcf() gives a new one."
            return unusable("an empty figure", hint)
        if figure not in self.figures:
            self.figures.append(figure)
        return {"figure": self.figures.index(figure)}

    def from_standard_library(self, value: Any) -> Any:
        if isinstance(value, enum.Enum):
            return self.to_wire(value.value)
        if isinstance(value, str):
            return str.__str__(value)
        if isinstance(value, numbers.Integral):
            return self.to_wire(int(value))
        if isinstance(value, numbers.Real):
            return number(float(value))
        if is_a(value, "decimal", "Decimal"):
            is_exact = not value.is_finite() or type(value)(repr(float(value))) == value
            return number(float(value)) if is_exact else format(value, "f")
        if isinstance(value, datetime.date):
            return {"date": value.isoformat()}
        if isinstance(value, (datetime.time, datetime.timedelta, os.PathLike)):
            return str(value)
        if is_a(value, "pandas", "Period", "Interval"):
            return str(value)
        if isinstance(value, (bytes, bytearray)):
            return {"bytes": base64.b64encode(value).decode("ascii")}
        return self.from_container(value)

    def from_container(self, value: Any) -> Any:
        latex = latex_of(value)
        if isinstance(value, tuple) and hasattr(value, "_asdict"):
            value = value._asdict()
        elif hasattr(type(value), "__dataclass_fields__"):
            value = {field.name: getattr(value, field.name) for field in sys.modules["dataclasses"].fields(value)}
        if isinstance(value, abc.Mapping):
            fields = {"dict": [[self.to_wire(key), self.to_wire(item)] for key, item in value.items()]}
            return {**fields, "printed": latex} if latex else fields
        if latex:
            return latex
        if isinstance(value, (set, frozenset)):
            try:
                value = sorted(value)
            except TypeError:
                value = sorted(value, key=repr)
        if isinstance(value, (abc.Sequence, abc.Set, abc.ValuesView)):
            return [self.to_wire(item) for item in value]
        hint = "End the code with a number, a string, a list, a dict, a DataFrame, a SymPy expression or a figure."
        if isinstance(value, abc.Iterator):
            hint = "Put list() around it."
        elif is_a(value, "polars", "LazyFrame"):
            hint = "Call its collect()."
        elif isinstance(value, complex):
            hint = "Give its .real and .imag, or sympy.sympify() of it."
        elif type(value).__module__.startswith("matplotlib"):
            hint = "End the code with plt.show(), or with the Figure or the Axes."
        return unusable(f"a value of type {type(value).__name__}", hint)

    def from_numpy(self, value: Any) -> Any:
        if value is getattr(sys.modules.get("numpy.ma"), "masked", None):
            return None
        kind = value.dtype.kind
        if is_a(value, "numpy", "ndarray"):
            if kind == "O" and value.size > 0:
                # pandas and plt.subplots() give an array of the Axes of one figure.
                figures = [figure_of(item) for item in value.flat]
                if figures[0] is not None and all(one is figures[0] for one in figures):
                    return self.figure(figures[0])
            if kind in "biuUO" or value.dtype.name == "float64":
                return self.to_wire(value.tolist())
            plain = value.A if is_a(value, "numpy", "matrix") else value
            return self.to_wire(plain[()] if plain.ndim == 0 else list(plain))
        if kind == "f":
            # By its shortest digits, so that a float32 of 0.1 does not become 0.10000000149.
            return number(float(str(value)))
        if kind in "mM" and value.dtype.name.endswith(("[ns]", "[ps]", "[fs]", "[as]")):
            # item() would give a count of these units.
            value = value.astype(f"{kind}8[us]")
        if kind == "c":
            return self.to_wire(complex(value))
        if value.dtype.names:
            return self.to_wire({name: value[name] for name in value.dtype.names})
        return self.to_wire(value.item())

    def cell(self, value: Any) -> Any:
        if is_sympy(value) and not is_a(value, "sympy", "Integer"):
            return {"tex": anywhere(sys.modules["sympy"].latex(value))}
        wire = self.to_wire(value)
        return None if wire == {"float": "NaN"} else wire

    def cells(self, column: Any) -> list[Any]:
        return [self.cell(item) for item in column]

    def from_polars(self, table: Any) -> Any:
        columns = table.get_columns() if is_a(table, "polars", "DataFrame") else [table.alias(table.name or "value")]
        # A float32 goes by its shortest digits, as NumPy's does.
        exact = [one.cast(str).cast(float) if str(one.dtype) == "Float32" else one for one in columns]
        return {"columns": [[one.name, self.cells(one.to_list())] for one in exact]}

    def is_cut_from(self, table: Any, index: Any, whole: Any) -> bool:
        """Whether `whole` has row numbers, and has these rows under the numbers in `index`."""
        if not (whole.index.is_unique and counts_rows(whole.index) and index.isin(whole.index).all()):
            return False
        return any(
            self.cells(whole.iloc[:, theirs].loc[index].array) == self.cells(table.iloc[:, ours].array)
            for ours, name in enumerate(table.columns)
            for theirs, other in enumerate(whole.columns)
            if label(name) == label(other)
        )

    def has_row_numbers(self, table: Any, index: Any, is_series: bool) -> bool:
        """pandas does not tell the row numbers that a filter leaves from labels such as years. In doubt, they stay."""
        if index.name is not None or index.dtype.kind not in "iu":
            return False
        # Before pandas 2, value_counts() gives its values as an index without a name.
        if index.empty or (counts_rows(index) and (not is_series or is_a(index, "pandas", "RangeIndex"))):
            return True
        frames = [one for one in vars(sys.modules["__main__"]).values() if is_a(one, "pandas", "DataFrame")]
        return any(self.is_cut_from(table, index, whole) for whole in frames)

    def from_pandas(self, table: Any) -> Any:
        is_series = table.ndim == 1
        if is_series:
            table = table.to_frame("value" if table.name is None else label(table.name))
        levels = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
        columns = [(label(one.name), one) for one in levels if not self.has_row_numbers(table, one, is_series)]
        columns += [(label(name), table.iloc[:, index]) for index, name in enumerate(table.columns)]
        names = [name for name, _ in columns]
        repeated = [name for name in names if names.count(name) > 1]
        if repeated:
            hint = "Give each column and each level of the index a name of its own, with rename() or rename_axis()."
            return unusable(f'a table with two columns named "{repeated[0]}"', hint)
        return {"columns": [[name, self.cells(column.array)] for name, column in columns]}


def figure_of(value: Any) -> Any:
    """The matplotlib Figure that a value is or lies in, if any."""
    if is_a(value, "matplotlib.axes", "Axes") or is_a(value, "seaborn.axisgrid", "Grid", "JointGrid"):
        value = value.figure
    if is_a(value, "matplotlib.figure", "SubFigure"):
        value = value.figure
    return value if is_a(value, "matplotlib.figure", "Figure") else None
