"""Compiles a call's code under the name and the line numbers of the author's file."""
from __future__ import annotations

import ast
import re
from types import CodeType

# A value is a global whose name starts so. It is never part of the source text.
PLACEHOLDER = "__ejstex_"
ANY_PLACEHOLDER = re.compile(PLACEHOLDER + r"\d+_\d+__")


class MisplacedValue(SyntaxError):
    """A `${…}` that stands where Python takes no value."""


def place_values(tree: ast.AST, given: dict[str, object]) -> None:
    """Fills in the values that stand inside string literals, and refuses those that stand for names."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            node.value = ANY_PLACEHOLDER.sub(lambda found: str(given.get(found[0], found[0])), node.value)
        elif type(node).__name__ == "Interpolation":
            # A field of a t-string holds the source text of its expression too.
            continue
        elif not (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in given):
            words = [field for _, field in ast.iter_fields(node) if isinstance(field, (str, bytes))]
            if any(PLACEHOLDER in repr(word) for word in words):
                error = MisplacedValue("${…} gives a value, and cannot be a name or a part of one")
                error.lineno = getattr(node, "lineno", 1)
                raise error


def compile_call(parts: list[str], given: dict[str, object], file: str, lines: list[int]) -> tuple[CodeType, CodeType]:
    """The statements, and the last expression. `lines` has the line in `file` of each line of the code."""

    def line_in_file(line: int | None) -> int:
        return lines[max(0, min(line or 1, len(lines)) - 1)]

    source = "".join(part + name for part, name in zip(parts, [*given, ""]))
    # Blank lines put the parser's own warnings, and the lines that its messages mention, at the author's lines.
    skipped = lines[0] - 1
    try:
        tree = ast.parse("\n" * skipped + source, file)
        place_values(tree, given)
    except SyntaxError as error:
        error.filename, error.lineno = file, line_in_file((error.lineno or 0) - skipped)
        raise
    for node in ast.walk(tree):
        for field in ("lineno", "end_lineno"):
            if hasattr(node, field):
                setattr(node, field, line_in_file(getattr(node, field) - skipped))
    last = tree.body[-1] if tree.body else None
    expression: ast.expr = ast.Constant(None)
    if isinstance(last, ast.Expr):
        expression = last.value
        tree.body.pop()
    return (
        compile(tree, file, "exec", dont_inherit=True),
        compile(ast.fix_missing_locations(ast.Expression(expression)), file, "eval", dont_inherit=True),
    )
