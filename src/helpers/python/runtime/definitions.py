"""Pickles the document's functions and classes by value, for a worker process that has no file to import them from."""
from __future__ import annotations

import abc
import dis
import functools
import importlib
import io
import marshal
import pickle
import sys
import types
from typing import Any, Iterator

CACHED_FUNCTION = type(functools.lru_cache()(len))
# The attributes that Python makes itself for a new class.
AUTOMATIC = ("__dict__", "__weakref__", "_abc_impl", "__annotate_func__", "__annotations_cache__")


def codes_in(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from codes_in(constant)


def names_in(code: types.CodeType, *operations: str) -> set[str]:
    return {step.argval for one in codes_in(code) for step in dis.get_instructions(one) if step.opname in operations}


def is_importable(function: types.FunctionType) -> bool:
    found: Any = sys.modules.get(function.__module__)
    for part in function.__qualname__.split("."):
        found = getattr(found, part, None)
    return found is function and function.__module__ != "__main__"


def new_function(code: bytes, scope: Any, cells: Any) -> types.FunctionType:
    names = scope if isinstance(scope, dict) else vars(scope)
    names.setdefault("__builtins__", __builtins__)
    return types.FunctionType(marshal.loads(code), names, closure=cells)


def new_cell() -> Any:
    return types.CellType()


def new_view(content: dict[Any, Any]) -> Any:
    return types.MappingProxyType(content)


def with_cache(function: Any, maxsize: int | None, typed: bool = False) -> Any:
    return functools.lru_cache(maxsize, typed)(function)


def set_attributes(target: object, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(target, name, value)


class DefinitionPickler(pickle.Pickler):
    """It notes the document's variables that the pickled functions use, but leaves their values out."""

    def __init__(self, output: Any) -> None:
        super().__init__(output, pickle.HIGHEST_PROTOCOL)
        self.read: set[str] = set()
        self.assigned: set[str] = set()
        self.attributes: set[str] = set()

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if isinstance(value, types.FunctionType):
            return NotImplemented if is_importable(value) else self.reduce_function(value)
        if isinstance(value, type):
            return self.reduce_class(value) if value.__module__ == "__main__" else NotImplemented
        if isinstance(value, types.ModuleType):
            return importlib.import_module, (value.__name__,)
        if isinstance(value, types.CellType):
            return new_cell, (), {"cell_contents": value.cell_contents}, None, None, set_attributes
        if isinstance(value, types.MappingProxyType):
            return new_view, (dict(value),)
        if kind in (classmethod, staticmethod):
            return kind, (value.__func__,)
        if kind is property:
            return kind, (value.fget, value.fset, value.fdel)
        if kind is CACHED_FUNCTION and value.__module__ == "__main__":
            settings = getattr(value, "cache_parameters", lambda: {"maxsize": value.cache_info().maxsize})()
            return functools.partial(with_cache, **settings), (value.__wrapped__,)
        if kind.__module__ == "dataclasses":
            # Its markers, such as MISSING, are compared by identity.
            for name, marker in vars(sys.modules["dataclasses"]).items():
                if marker is value:
                    return getattr, (sys.modules["dataclasses"], name)
        if kind.__module__ == "multiprocessing.connection":
            raise pickle.PicklingError("a connection belongs to one process")
        if getattr(value, "__module__", None) == "__main__" != kind.__module__:
            if isinstance(value.__reduce_ex__(pickle.HIGHEST_PROTOCOL), str):
                raise pickle.PicklingError(f"a {kind.__name__} can only be imported")
        return NotImplemented

    def reduce_function(self, function: types.FunctionType) -> Any:
        code, names = function.__code__, function.__globals__
        read = names_in(code, "LOAD_GLOBAL", "LOAD_NAME") & names.keys()
        scope: Any = sys.modules.get(names.get("__name__", ""))
        if getattr(scope, "__dict__", None) is not names:
            scope = {name: names[name] for name in read}
        elif names["__name__"] == "__main__":
            self.read |= read
            self.assigned |= names_in(code, "STORE_GLOBAL")
            self.attributes.update(name for one in codes_in(code) for name in one.co_names)
        copied = ("__module__", "__name__", "__qualname__", "__defaults__", "__kwdefaults__", "__dict__")
        state = {name: getattr(function, name) for name in copied}
        return new_function, (marshal.dumps(code), scope, function.__closure__), state, None, None, set_attributes

    def reduce_class(self, kind: type) -> Any:
        if type(kind) not in (type, abc.ABCMeta):
            raise pickle.PicklingError(f"a class made by {type(kind).__name__} can only be imported")
        state = {
            name: value
            for name, value in vars(kind).items()
            if name not in AUTOMATIC and not isinstance(value, types.MemberDescriptorType)
        }
        first = {name: state.pop(name) for name in ("__module__", "__slots__", "__orig_bases__") if name in state}
        first["__qualname__"] = kind.__qualname__
        return type(kind), (kind.__name__, kind.__bases__, first), state, None, None, set_attributes


class Definitions:
    """The document's functions and classes as they are now, with the variables that they use."""

    def __init__(self) -> None:
        namespace = dict(vars(sys.modules["__main__"]))
        pending = [
            name for name, one in namespace.items() if callable(one) and getattr(one, "__module__", "") == "__main__"
        ]
        needs: dict[str, DefinitionPickler] = {}
        faults: dict[str, str] = {}
        while pending:
            name = pending.pop()
            if name in needs:
                continue
            pickler = needs[name] = DefinitionPickler(types.SimpleNamespace(write=lambda _: None))
            try:
                pickler.dump(namespace[name])
                pending.extend(pickler.read & namespace.keys())
            except Exception as error:
                faults[name] = f"`{name}`: {error}"
        sendable = {name: namespace[name] for name in needs if name not in faults}
        # A worker's initializer may give such a variable a value of its own.
        assigned = {name for one in needs.values() for name in one.assigned}
        pending = sorted(faults.keys() - assigned)
        for name in pending:
            users = [user for user, one in needs.items() if name in one.read and user not in faults]
            faults.update(dict.fromkeys(users, faults[name]))
            pending.extend(users)
        # Why a worker cannot use a function or a class, by its id. The value is kept so that the id stays its own.
        self.faults = {id(namespace[name]): (namespace[name], fault) for name, fault in faults.items()}
        # `import a.b` binds only `a`.
        words = {word for one in needs.values() for word in one.attributes}
        packages = tuple(f"{one.__name__}." for one in sendable.values() if isinstance(one, types.ModuleType))
        modules = [
            module
            for name, module in list(sys.modules.items())
            if name.startswith(packages) and words.issuperset(name.split(".")[1:])
        ]
        output = io.BytesIO()
        DefinitionPickler(output).dump((modules, sendable))
        self.names, self.pickled = list(sendable), output.getvalue()
