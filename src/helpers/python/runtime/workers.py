"""Makes `multiprocessing` work for a document, whichever way its workers start.

A worker that is not forked imports the main script to find its functions. A document has no such script, so the worker
is sent them as it starts.
"""
from __future__ import annotations

import atexit
import contextlib
import importlib
import os
import pickle
import signal
import sys
import threading
import time
from typing import Any, Callable

from .definitions import Definitions
from .hooks import ImportListener, after_each_call
from .observer import absolute

# Runs in a worker that is not forked, before it loads its task.
BOOT = """
import sys, types
sys.path[:], sys.dont_write_bytecode = path, True
for name, source in sources.items():
    module = sys.modules[name] = types.ModuleType(name)
    module.__package__, module.__source__ = "_ejstex", source
    exec(compile(source, "<%s>" % name, "exec"), vars(module))
module.enter_worker(names, definitions, journal)
"""
# In the order in which they import each other.
WORKER_MODULES = ("_ejstex", *(f"_ejstex.{name}" for name in "hooks origins observer definitions workers".split()))
POLL_SECONDS = 0.1


class WorkerFault(Exception):
    pass


class Boot:
    """Runs BOOT when it is unpickled."""

    def __init__(self, **names: object) -> None:
        self.names = names

    def __reduce__(self) -> Any:
        return exec, (BOOT, self.names)


def report(journal: str, kind: str, text: str) -> None:
    """Appends to the file in which workers tell of the files that they have `read` or `written`, or of a `fault`."""
    with contextlib.suppress(OSError), open(journal, "ab", buffering=0, opener=open_existing) as file:
        file.write(os.fsencode(f"{kind} {text}\0"))


def open_existing(path: str, flags: int) -> int:
    """A worker may outlive the journal."""
    return os.open(path, flags & ~os.O_CREAT)


def entries_of(journal: str, start: int) -> tuple[list[list[str]], int]:
    """The whole entries from that offset on, and the offset after them."""
    with open(journal, "rb") as file:
        file.seek(start)
        entries = file.read().split(b"\0")[:-1]
    return [os.fsdecode(entry).split(" ", 1) for entry in entries], start + sum(len(entry) + 1 for entry in entries)


def report_files(journal: str) -> None:
    seen = {journal}

    def on_event(event: str, arguments: tuple[Any, ...]) -> None:
        path = absolute(arguments[0]) if event == "open" else None
        if path is not None and path not in seen:
            seen.add(path)
            report(journal, "written" if arguments[2] & (os.O_WRONLY | os.O_RDWR) else "read", path)

    sys.addaudithook(on_event)


def enter_worker(names: list[str], definitions: bytes, journal: str) -> None:
    # It may start workers of its own.
    Workers(lambda fault: report(journal, "fault", str(fault)), journal).is_watching = True
    report_files(journal)
    namespace = vars(sys.modules["__main__"])
    try:
        namespace.update(pickle.loads(definitions)[1])
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"

        # A task from an imported module needs none of the definitions.
        def on_missing(name: str) -> None:
            if name not in names:
                raise AttributeError(name)
            report(journal, "fault", f"a worker process could not load `{name}`: {reason}")
            os._exit(0)

        namespace["__getattr__"] = on_missing


class Workers:
    def __init__(self, give_up: Callable[[WorkerFault], object], journal: str | None = None) -> None:
        """`give_up` is called from another thread, while the main one may wait for a result that will never come."""
        self.give_up = give_up
        self.journal = journal
        self.read_so_far = 0
        self.is_watching = False
        self.faults: dict[int, tuple[object, str]] = {}
        if "multiprocessing" in sys.modules:
            self.on_import(None)
        else:
            sys.meta_path.insert(0, ImportListener(("multiprocessing",), self.on_import))

    def on_import(self, _: object) -> None:
        from multiprocessing import process, reduction, spawn

        prepare, start = spawn.get_preparation_data, process.BaseProcess.start

        def start_worker(worker: Any) -> None:
            self.before_start()
            start(worker)

        setattr(process.BaseProcess, "start", start_worker)
        setattr(spawn, "get_preparation_data", lambda name: {**prepare(name), "ejstex": self.boot()})
        setattr(reduction.ForkingPickler, "reducer_override", self.refuse_unsent)
        after_each_call(process.BaseProcess, "join", self.after_join)

    def before_start(self) -> None:
        # A forked worker has all that the document has defined.
        self.faults = {}
        if self.journal is not None:
            return
        descriptor, journal = importlib.import_module("tempfile").mkstemp(prefix="ejstex-workers-")
        os.close(descriptor)
        self.journal, owner = journal, os.getpid()
        atexit.register(lambda: os.remove(journal) if os.getpid() == owner else None)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=lambda: report_files(journal))

    def boot(self) -> Boot:
        definitions = Definitions()
        self.faults = definitions.faults
        sources = {name: sys.modules[name].__source__ for name in WORKER_MODULES}
        if not self.is_watching:
            self.is_watching = True
            threading.Thread(target=self.watch_for_faults, args=[self.journal], daemon=True).start()
        names, pickled = definitions.names, definitions.pickled
        return Boot(path=sys.path, sources=sources, names=names, definitions=pickled, journal=self.journal)

    def refuse_unsent(self, value: object) -> Any:
        """Fails in the sender, since a worker that cannot load its task ends without an answer."""
        if id(value) in self.faults and callable(value):
            name = getattr(value, "__name__", type(value).__name__)
            raise WorkerFault(f"a worker process cannot run `{name}` without {self.faults[id(value)][1]}")
        return NotImplemented

    def after_join(self, worker: Any, *_: object, **__: object) -> None:
        """A Pool replaces a worker that has died, and waits for ever for that worker's task."""
        if "PoolWorker" in worker.name and worker.exitcode not in (None, 0, -signal.SIGTERM):
            self.give_up(WorkerFault(f"a worker process of a Pool died with status {worker.exitcode}"))

    def watch_for_faults(self, journal: str) -> None:
        start = 0
        while True:
            time.sleep(POLL_SECONDS)
            with contextlib.suppress(OSError):
                entries, start = entries_of(journal, start)
                for kind, text in entries:
                    if kind == "fault":
                        self.give_up(WorkerFault(text))

    def new_entries(self) -> list[list[str]]:
        if self.journal is None:
            return []
        entries, self.read_so_far = entries_of(self.journal, self.read_so_far)
        return entries
