"""Sees what a call depends on: files, folders, modules, environment variables, other programs and the network."""
from __future__ import annotations

import os
import sys
import time
from importlib.machinery import SourceFileLoader
from types import CodeType
from typing import Any, Iterator

from .hooks import Spy
from .origins import IMPORT_MACHINERY, Origins, is_inside

OUTSIDE_EVENTS = frozenset(
    """subprocess.Popen os.system os.exec os.fork os.forkpty os.posix_spawn os.spawn os.startfile _winapi.CreateProcess
    socket.connect socket.sendto socket.sendmsg socket.getaddrinfo socket.gethostbyname""".split()
)
LONGEST_PATH = 1024
# In modules that one call imports.
LARGE_PACKAGE = 30


def strings_in(root: object) -> Iterator[str]:
    """The strings in data, and the string constants in code."""
    pending = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
        elif isinstance(item, CodeType):
            pending.extend(item.co_consts)
        elif isinstance(item, dict):
            pending.extend([*item, *item.values()])
        elif isinstance(item, (list, tuple, set, frozenset)):
            pending.extend(item)


def file_of(module: object) -> str | None:
    """It asks for no attribute, since that would make a lazy module load."""
    try:
        file = object.__getattribute__(module, "__dict__").get("__file__")
    except AttributeError:
        return None
    return file if isinstance(file, str) and os.path.isabs(file) else None


def absolute(path: Any) -> str | None:
    """Nothing for a file descriptor, or a name that no file can have."""
    try:
        name = os.path.abspath(os.fsdecode(path))
    except (TypeError, ValueError, OSError):
        return None
    return None if "\0" in name or name.startswith(("/dev/", "/proc/", "/sys/")) else name


class Observer:
    def __init__(self, project: str) -> None:
        self.origins = Origins(project)
        self.stat = os.stat
        self.modules: set[str] = set()
        self.written: set[str] = set()
        self.temporary_folders: list[str] = []
        self.named_folders: set[str] = set()
        self.begin(is_drawing=False)

    def begin(self, is_drawing: bool) -> None:
        self.is_drawing = is_drawing
        self.started_at = time.time()
        self.is_volatile = False
        self.variables: set[str] = set()
        self.rewritten: set[str] = set()
        self.files: dict[str, set[str]] = {use: set() for use in ("read", "named", "sought", "written", "installed")}

    def end(self) -> dict[str, Any]:
        self.note_modules()
        self.written |= self.files["written"]
        # What the file held between the two calls would be missing from a build that runs neither.
        is_volatile = self.is_volatile or any(self.kind_of(file) == "file" for file in self.rewritten)
        return {
            **{use: sorted(files) for use, files in self.files.items()},
            "variables": sorted(self.variables),
            "isVolatile": is_volatile and not self.is_drawing,
            "startedAt": 1000 * self.started_at,
        }

    def start(self) -> None:
        self.files["installed"].update([sys.executable, os.path.join(sys.prefix, "pyvenv.cfg")])
        # Installing or removing a package changes one of these folders.
        self.files["installed"].update(self.origins.libraries)
        self.watch_stat()
        self.watch_variables()
        self.compile_local_modules()
        sys.addaudithook(self.on_event)

    def kind_of(self, path: str) -> str | None:
        try:
            return "folder" if self.stat(path).st_mode & 0o170000 == 0o040000 else "file"
        except (OSError, ValueError):
            return None

    def note(self, use: str, name: Any) -> None:
        path = absolute(name)
        if path is None or any(is_inside(folder, path) for folder in self.temporary_folders):
            return
        is_installed = self.origins.is_installed(path)
        # A library that is being imported reads its own code, settings and caches.
        if (is_installed or not is_inside(self.origins.project, path)) and self.origins.is_importing():
            return
        # A warning quotes its line from the document, and a prose edit must not count for that.
        if self.origins.is_within(("linecache", "inspect")):
            return
        if is_installed:
            if use == "read":
                self.files["installed"].add(path)
        elif use in ("written", "appended"):
            if use == "written" and path in self.written:
                self.rewritten.add(path)
            self.files["written"].add(path)
        elif path not in self.written and path not in self.files["written"]:
            self.files[use].add(path)

    def note_modules(self) -> None:
        """The import system opens no extension module itself, and reads bytecode in place of a source."""
        packages: dict[str, list[str]] = {}
        for name in set(sys.modules) - self.modules:
            self.modules.add(name)
            file = file_of(sys.modules.get(name))
            if file is not None and self.origins.is_installed(file):
                packages.setdefault("" if self.origins.is_standard(file) else name.split(".")[0], []).append(file)
            elif file is not None:
                self.files["read"].add(file)
        for package, files in packages.items():
            # An upgrade changes a package's folders too, and every build has to look at what is noted here.
            is_large = package == "" or len(files) > LARGE_PACKAGE
            self.files["installed"].update(map(os.path.dirname, files) if is_large else files)

    def note_workers(self, uses: list[list[str]]) -> None:
        """No result of a worker is kept, but latexmk and `watch` must follow its files."""
        for use, path in sorted(uses, key=lambda one: one[0] != "written"):
            if use != "fault" and self.kind_of(path) == "file" and not path.endswith(".pyc"):
                self.note(use, path)

    def note_names(self, root: object) -> None:
        """Counts the files that code or data names, alone or after a folder, since C libraries open files unseen."""
        names = {name for name in strings_in(root) if 0 < len(name) < LONGEST_PATH and "\n" not in name}
        self.named_folders.update(os.path.abspath(name) for name in names if self.kind_of(name) == "folder")
        for folder in ("", *self.named_folders):
            for name in names:
                path = os.path.join(folder, name)
                if self.kind_of(path) == "file":
                    self.note("named", path)

    def on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            self.on_open(arguments[0], arguments[2])
        elif event in ("os.listdir", "os.scandir"):
            if not self.origins.is_importing():
                self.note("read", "." if arguments[0] is None else arguments[0])
        elif event == "import":
            self.on_import(arguments[0])
        elif event == "os.rename":
            self.note("written", arguments[1])
        elif event == "sqlite3.connect" and arguments[0] not in (":memory:", ""):
            self.note("named", arguments[0])
        elif event == "tempfile.mkdtemp":
            self.temporary_folders.append(os.path.abspath(os.fsdecode(arguments[0])))
        elif event in OUTSIDE_EVENTS and not self.origins.is_importing():
            self.is_volatile = True

    def on_open(self, name: Any, flags: int) -> None:
        if isinstance(name, int) or self.kind_of(name) == "folder":
            return
        if not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            self.note("read", name)
        if flags & (os.O_WRONLY | os.O_RDWR):
            self.note("appended" if flags & os.O_APPEND else "written", name)

    def on_import(self, module: str) -> None:
        # These start processes without an audit event.
        if module.startswith("multiprocessing.popen_"):
            self.is_volatile = True
        # A file that is added later may be the module that was missing, or hide the one that was found.
        if "." not in module and self.origins.is_called_by_author((__name__, *IMPORT_MACHINERY)):
            for folder in sys.path:
                if isinstance(folder, str) and not self.origins.is_installed(folder):
                    self.note("sought", os.path.join(folder, f"{module}.py"))
                    self.note("sought", os.path.join(folder, module, "__init__.py"))

    def watch_stat(self) -> None:
        """There is no audit event for asking whether a file exists."""

        def before(path: Any) -> None:
            kind = "folder" if isinstance(path, int) else self.kind_of(path)
            if kind != "folder":
                # latexmk would report a settings file that a library looks for, such as matplotlibrc, as missing.
                is_optional = kind is None and self.origins.is_importing()
                self.note("sought" if is_optional else "named", path)

        spy = Spy(os.stat, before)
        for functions in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
            if os.stat in functions:
                functions.add(spy)
        setattr(os, "stat", spy)

    def watch_variables(self) -> None:
        original = type(os.environ).__getitem__

        def get(environment: Any, name: Any) -> Any:
            if self.origins.is_called_by_author((__name__, "os", "collections.abc", "_collections_abc")):
                self.variables.add(os.fsdecode(name))
            return original(environment, name)

        setattr(type(os.environ), "__getitem__", get)

    def compile_local_modules(self) -> None:
        """Python trusts its bytecode after an edit that keeps a file's size and its time in whole seconds."""
        original = SourceFileLoader.get_code

        def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            path = os.path.abspath(loader.get_filename(name))
            if self.origins.is_installed(path):
                return original(loader, name)
            self.files["read"].add(path)
            code = loader.source_to_code(loader.get_data(path), path)
            self.note_names(code)
            return code

        setattr(SourceFileLoader, "get_code", get_code)
