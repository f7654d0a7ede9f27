"""Answers the requests of one build. The messages are described in ../protocol.ts."""
from __future__ import annotations

import atexit
import io
import json
import os
import sys
import threading
import types
from typing import IO, Any

from . import compiler, failure, values
from .figures import Figures
from .observer import Observer
from .workers import WorkerFault, Workers

REPLY_MARK = b"\0ejstex "


class Server:
    def __init__(self, project: str, replies: IO[bytes]) -> None:
        self.project = project
        self.replies = replies
        self.own_process = os.getpid()
        self.giving_up = threading.Lock()
        self.folder = ""
        self.observer = Observer(project)
        self.figures = Figures(self.observer.origins)
        self.workers = Workers(self.give_up)
        # A real module, so that pickle and multiprocessing find what the document defines.
        self.main = types.ModuleType("__main__")
        sys.modules["__main__"] = self.main
        sys.path.insert(0, project)
        self.observer.start()

    def answer(self, request: dict[str, Any]) -> dict[str, Any]:
        self.observer.begin(is_drawing=request["type"] == "draw")
        try:
            reply = self.figures.draw(request) if request["type"] == "draw" else self.run(request)
        except BaseException as error:
            reply = {"failure": failure.describe(error, self.observer.origins)}
        for stream in (sys.__stdout__, sys.__stderr__):
            if stream is not None and not stream.closed:
                stream.flush()
        return reply

    def send(self, reply: dict[str, Any]) -> None:
        self.observer.note_workers(self.workers.new_entries())
        message = json.dumps({**reply, "observed": self.observer.end()})
        self.replies.write(REPLY_MARK + message.encode("ascii") + b"\n")
        self.replies.flush()

    def give_up(self, fault: WorkerFault) -> None:
        """Answers in place of the main thread, whose wait cannot be interrupted on every system, and ends Python."""
        self.giving_up.acquire()
        if os.getpid() == self.own_process:
            waiting = sys._current_frames().get(threading.main_thread().ident or 0)
            self.send({"failure": failure.describe(fault, self.observer.origins, waiting)})
            # This ends the other workers, unless the dead one holds a lock that it needs.
            threading.Timer(1, os._exit, [1]).start()
            atexit._run_exitfuncs()
        os._exit(1)

    def enter(self, folder: str) -> None:
        """Paths and imports start from the file that holds the fragment. Imports then try the document's folder."""
        if folder == self.folder:
            return
        if self.folder != self.project and self.folder in sys.path:
            sys.path.remove(self.folder)
        if folder != self.project:
            sys.path.insert(0, folder)
        os.chdir(folder)
        self.folder = folder

    def run(self, request: dict[str, Any]) -> dict[str, Any]:
        self.enter(request["folder"])
        self.figures.close(request["printed"])
        given = {
            f"{compiler.PLACEHOLDER}{request['call']}_{index}__": values.from_wire(value)
            for index, value in enumerate(request["values"])
        }
        statements, expression = compiler.compile_call(request["parts"], given, request["file"], request["lines"])
        self.observer.note_names([statements, expression], list(given.values()))
        namespace = vars(self.main)
        namespace.update(given)
        before = {name: id(held) for name, held in namespace.items()}
        self.figures.has_font_type |= any("fonttype" in part for part in request["parts"])
        shown = self.figures.shown = []
        exec(statements, namespace)
        converter = values.Converter()
        value = converter.convert(eval(expression, namespace))
        for name, held in list(namespace.items()):
            if not name.startswith("__") and before.get(name) != id(held):
                self.observer.note_computed(held)
        if shown and not values.is_usable(value):
            value = converter.convert(shown if len(shown) > 1 else shown[0])
        figures = [self.figures.hold(f"{request['call']}.{n}", one) for n, one in enumerate(converter.figures)]
        return {"value": value, "figures": figures, "names": [str(name) for name in namespace if name not in before]}


def take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Keeps standard input and output for the messages. The author's code gets no input, and prints to stderr."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure")(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    return requests, replies


def serve(project: str) -> None:
    requests, replies = take_standard_streams()
    server = Server(project, replies)
    server.send({})
    for line in requests:
        reply = server.answer(json.loads(line))
        # A copy made by os.fork() must not answer too.
        if os.getpid() != server.own_process:
            os._exit(0)
        server.send(reply)
    # Python does not promise to flush, as it exits, the files that the document left open.
    for value in list(vars(server.main).values()):
        if isinstance(value, io.IOBase) and not value.closed:
            value.flush()
