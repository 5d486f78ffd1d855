import ast
from pathlib import Path

import bot.domain

PURE = (
    "__future__ ast astral bisect collections copy dataclasses datetime decimal difflib enum functools "
    "itertools math operator pydantic re typing unicodedata warnings zlib"
)
SOURCES = {
    path: ast.parse(path.read_text("utf-8")) for path in Path(bot.domain.__file__).parent.rglob("*.py")
}


def nodes(kind):
    return [
        (name, node) for name, tree in SOURCES.items() for node in ast.walk(tree) if isinstance(node, kind)
    ]


def test_the_domain_imports_nothing_that_does_io():
    imported = [(name, alias.name) for name, node in nodes(ast.Import) for alias in node.names]
    imported += [(name, node.module) for name, node in nodes(ast.ImportFrom)]
    outside = [(name, module) for name, module in imported if not module.startswith("bot.domain")]
    assert outside
    assert [each for each in outside if each[1].split(".")[0] not in PURE.split()] == []


def test_the_domain_reads_no_clock_opens_no_file_and_runs_no_text():
    calls = [(name, ast.unparse(node.func).rpartition(".")[2]) for name, node in nodes(ast.Call)]
    forbidden = ("now", "utcnow", "today", "open", "print", "input", "eval", "exec", "__import__")
    assert calls
    assert [call for call in calls if call[1] in forbidden] == []
