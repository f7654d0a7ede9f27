"""Ways to hear of calls and imports for which Python has no audit event."""
from __future__ import annotations

import functools
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, Callable, Sequence


class Spy:
    """Stands in for a function of `os`. Unlike a Python function, it does not become a method inside a class."""

    def __init__(self, original: Callable[..., Any], before: Callable[[Any], None], module: str) -> None:
        self.__wrapped__, self.before, self.__name__ = original, before, original.__name__
        self.__module__ = module

    def __reduce__(self) -> str:
        """It is pickled by name, as the function would be."""
        return self.__name__

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if options.get("dir_fd") is None:
            self.before(arguments[0] if arguments else options.get("path"))
        return self.__wrapped__(*arguments, **options)


def after_each_call(owner: object, name: str, listener: Callable[..., None]) -> None:
    original = getattr(owner, name)

    @functools.wraps(original)
    def method(*arguments: Any, **options: Any) -> Any:
        result = original(*arguments, **options)
        listener(*arguments, **options)
        return result

    setattr(owner, name, method)


class ImportListener:
    """For sys.meta_path. It hands each of the named modules to `listener` once its code has run."""

    def __init__(self, names: tuple[str, ...], listener: Callable[[ModuleType], None]) -> None:
        self.names, self.listener = names, listener

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target) if name in self.names else None
        if spec is not None:
            after_each_call(spec.loader, "exec_module", self.listener)
        return spec
