"""An exception as data, with the author's frames and no others."""
from __future__ import annotations

import traceback
from types import FrameType
from typing import Any

from .compiler import ANY_PLACEHOLDER, MisplacedValue
from .figures import FigureChanged
from .origins import Origins
from .workers import WorkerFault


def wording_of(error: BaseException) -> tuple[str, str]:
    """The kind of fault, by which a hint is chosen, and the message."""
    name = type(error).__name__
    if isinstance(error, SystemExit):
        code = "" if error.code is None else repr(error.code)
        return "exit", f"sys.exit({code}) was called before the document was complete"
    if isinstance(error, MisplacedValue):
        return "misplaced value", error.msg
    if isinstance(error, FigureChanged):
        return "changed figure", str(error)
    if isinstance(error, WorkerFault) or name == "BrokenProcessPool":
        return "worker", str(error)
    try:
        text = error.msg if isinstance(error, SyntaxError) else str(error)
    except Exception:
        text = ""
    return "exception", ANY_PLACEHOLDER.sub("${…}", f"{name}: {text}" if text else name)


def describe(error: BaseException, origins: Origins, waiting: FrameType | None = None) -> dict[str, Any]:
    """`waiting` gives the place of an error that was never raised."""
    stack = reversed(list(traceback.walk_stack(waiting))) if waiting else traceback.walk_tb(error.__traceback__)
    frames = [
        {"file": frame.f_code.co_filename, "line": line, "name": frame.f_code.co_name}
        for frame, line in stack
    ]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        frames.append({"file": error.filename, "line": error.lineno, "name": ""})
    kind, message = wording_of(error)
    return {
        "kind": kind,
        "message": message,
        "frames": [frame for frame in reversed(frames) if origins.is_authors(str(frame["file"]))],
        "missingModule": error.name if isinstance(error, ModuleNotFoundError) else None,
    }
