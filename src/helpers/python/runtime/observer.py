"""Sees what a call depends on: files, folders, modules, environment variables, other programs and the network."""
from __future__ import annotations

import os
import re
import sys
import time
from importlib.machinery import SourceFileLoader
from types import BuiltinFunctionType, CodeType, FrameType
from typing import Any, Iterator

from .hooks import Spy
from .origins import IMPORT_MACHINERY, Origins, is_inside

OUTSIDE_EVENTS = frozenset(
    """subprocess.Popen os.system os.exec os.fork os.forkpty os.posix_spawn os.spawn os.startfile _winapi.CreateProcess
    socket.connect socket.sendto socket.sendmsg socket.getaddrinfo socket.gethostbyname""".split()
)
# There is no audit event for a question about a path. On Windows, `os.path` has compiled functions of its own.
QUESTIONS = {os: "stat lstat access readlink", os.path: "exists lexists isfile isdir islink"}
# The standard functions that get a path's whole status, and are known to use neither its date nor its size.
UNDATED = frozenset(
    """exists lexists isfile isdir islink ismount is_file is_dir is_symlink realpath _joinrealpath resolve samefile
    rmtree _rmtree_safe_fd_step""".split()
)
# The address of a server, to which a compiled library connects without an audit event.
SERVER = re.compile(r"(postgres(ql)?|mysql|mariadb|mssql|oracle|mongodb|s3a?|gc?s|az|abfss?|hdfs)(\+\w+)?://")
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
        self.strings: set[str] = set()
        self.folders: set[str] = set()
        self.reported: tuple[set[str], set[str]] = (set(), set())
        self.begin(is_drawing=False)

    def begin(self, is_drawing: bool) -> None:
        self.is_drawing = is_drawing
        self.started_at = time.time()
        self.is_volatile = False
        self.variables: set[str] = set()
        self.rewritten: set[str] = set()
        uses = ("read", "named", "asked", "dated", "scanned", "sought", "written", "installed")
        self.files: dict[str, set[str]] = {use: set() for use in uses}

    def end(self) -> dict[str, Any]:
        self.note_modules()
        self.written |= self.files["written"]
        # What the file held between the two calls would be missing from a build that runs neither.
        is_volatile = self.is_volatile or any(self.kind_of(file) == "file" for file in self.rewritten)
        return {
            **{use: sorted(files) for use, files in self.files.items()},
            "strings": [] if self.is_drawing else self.new_strings(),
            "folders": sorted(self.folders),
            "variables": sorted(self.variables),
            "isVolatile": is_volatile and not self.is_drawing,
            "startedAt": 1000 * self.started_at,
        }

    def new_strings(self) -> list[str]:
        """A call rests on the earlier ones, so it need not repeat their strings, unless there is a new folder."""
        strings, folders = self.reported
        self.reported = (set(self.strings), set(self.folders))
        return sorted(self.strings - strings if folders == self.folders else self.strings)

    def start(self) -> None:
        self.files["installed"].update([sys.executable, os.path.join(sys.prefix, "pyvenv.cfg")])
        # Installing or removing a package changes one of these folders.
        self.files["installed"].update(self.origins.libraries)
        self.watch_questions()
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

    def note_names(self, code: object, values: object = None) -> None:
        """Compiled libraries open files unseen, so whatever the code names counts. The caller has the values itself."""
        strings = set(strings_in(code))
        self.strings |= strings
        self.folders.add(absolute(".") or self.origins.project)
        for name in strings.union(strings_in(values)):
            self.is_volatile |= SERVER.match(name) is not None
            if self.kind_of(name) == "file":
                self.note("named", name)
            elif name.strip("/") and self.kind_of(name) == "folder":
                # All below any other folder counts anyway.
                if is_inside(os.path.abspath(name), self.origins.project):
                    self.folders.add(os.path.abspath(name))

    def note_computed(self, value: object) -> None:
        """Counts a name that is known only at run time. Other strings are not stored, since one may be a secret."""
        is_path = str(type(value).__module__).startswith("pathlib")
        is_word = type(value) is str and len(value) < LONGEST_PATH and re.search(r"\w", value)
        path = absolute(value) if is_path or is_word else None
        if path is not None and self.kind_of(path) is not None and not self.origins.is_installed(path):
            if not any(is_inside(folder, path) for folder in self.temporary_folders):
                self.strings.add(path)

    def on_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            self.on_open(arguments[0], arguments[2])
        elif event in ("os.listdir", "os.scandir"):
            if not self.origins.is_importing():
                self.on_listing("." if arguments[0] is None else arguments[0], event == "os.scandir")
        elif event == "os.chdir" and not isinstance(arguments[0], int):
            self.note("asked", arguments[0])
            self.folders.add(os.path.abspath(os.fsdecode(arguments[0])))
        elif event == "import":
            self.on_import(arguments[0])
        elif event == "os.rename":
            self.note("written", arguments[1])
        elif event == "sqlite3.connect" and arguments[0] not in (":memory:", ""):
            address = os.fsdecode(arguments[0])
            self.strings.add(address)
            if not address.startswith("file:"):
                self.note("named", address)
        elif event == "ctypes.dlopen":
            self.note_computed(arguments[0])
        elif event == "tempfile.mkdtemp":
            self.temporary_folders.append(os.path.abspath(os.fsdecode(arguments[0])))
        elif event in OUTSIDE_EVENTS and not self.origins.is_importing():
            self.is_volatile = True

    def on_listing(self, folder: Any, has_status: bool) -> None:
        self.note("read", folder)
        # The entries of os.scandir() give a file's size and date in compiled code.
        if has_status and self.origins.is_called_by_author((__name__,)):
            for name in os.listdir(folder) if absolute(folder) and self.kind_of(folder) == "folder" else []:
                self.note("scanned", os.path.join(os.fsdecode(folder), os.fsdecode(name)))

    def on_open(self, name: Any, flags: int) -> None:
        if isinstance(name, int):
            return
        if self.kind_of(name) == "folder":
            # No audit event says which names are then looked up from its descriptor.
            if not flags & (os.O_WRONLY | os.O_RDWR):
                self.note_computed(absolute(name))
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

    def on_question(self, path: Any) -> None:
        # latexmk would report a settings file that a library looks for, such as matplotlibrc, as missing.
        is_optional = self.origins.is_importing() and absolute(path) is not None and self.kind_of(path) is None
        self.note("sought" if is_optional else "asked", path)

    def on_status(self, path: Any) -> None:
        self.on_question(path)
        frame: FrameType | None = sys._getframe()
        while frame is not None and not self.origins.is_authors(frame.f_code.co_filename):
            if frame.f_code.co_name in UNDATED:
                return
            frame = frame.f_back
        if not self.origins.is_importing():
            self.note("dated", path)

    def watch_questions(self) -> None:
        for module, names in QUESTIONS.items():
            for name in names.split():
                original = getattr(module, name)
                if not isinstance(original, BuiltinFunctionType):
                    continue
                spy = Spy(original, self.on_status if name.endswith("stat") else self.on_question, module.__name__)
                for feature in ("fd", "dir_fd", "follow_symlinks", "effective_ids"):
                    if original in getattr(os, f"supports_{feature}"):
                        getattr(os, f"supports_{feature}").add(spy)
                setattr(module, name, spy)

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
            source = loader.get_data(path)
            code = loader.source_to_code(source, path)
            self.note_names(code)
            # A module often finds its data from its own place, as in `Path(__file__).parent.parent / "data"`.
            if b"__file__" in source:
                above = (os.path.dirname(path), os.path.dirname(os.path.dirname(path)))
                self.folders.update(folder for folder in above if folder != os.path.dirname(folder))
            return code

        setattr(SourceFileLoader, "get_code", get_code)
