"""Reads the text of a condition into a tree, and its names, numbers and times. Nothing is ever run."""

import ast
import re
import unicodedata
import warnings
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache

from bot.domain.conditions.scope import Unreadable
from bot.domain.errors import Bilingual
from bot.domain.times import period

MOST_CHARACTERS = 1000
MOST_LEVELS = 40
"""Of operators and functions inside one another."""
_LONGEST_PERIOD = timedelta(days=30)
_TYPED = str.maketrans({"≧": ">=", "≥": ">=", "≦": "<=", "≤": "<=", "≠": "!=", "‘": "'", "’": "'", "−": "-"})
_SPLIT_IT = Bilingual("Split it into several criteria.", "いくつかの基準に分けてください。")
_EXAMPLE = "stage >= 2.5 and risk.flood >= 4"


def parse(text: str) -> ast.expr:
    """Python parses it, once its size is known to be safe."""
    written = " ".join(text.split(maxsplit=MOST_CHARACTERS))
    if len(written) > MOST_CHARACTERS:
        problem = Bilingual(
            f"a condition has at most {MOST_CHARACTERS} characters", f"条件は{MOST_CHARACTERS}文字までです"
        )
        raise Unreadable(problem, _SPLIT_IT)
    return _tree(unicodedata.normalize("NFKC", written).translate(_TYPED).strip())


@lru_cache(maxsize=1024)
def _tree(written: str) -> ast.expr:
    if "#" in written:
        raise Unreadable(
            Bilingual("a condition has no comment", "条件の中に # で説明は書けません"),
            Bilingual("Use `notes`.", "注記（notes）に書いてください。"),
        )
    try:
        with warnings.catch_warnings(action="ignore"):  # Python would remark on "2and" and on a stray "\".
            tree = ast.parse(written, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise Unreadable(
            Bilingual(f"cannot read {written!r}", f"「{written}」は条件として読めません"),
            Bilingual(
                f"Write comparisons joined by and, or, not, as in: {_EXAMPLE}",
                f"比較を and・or・not でつないでください（例：{_EXAMPLE}）。",
            ),
        ) from None
    if _is_too_deep(tree):
        problem = Bilingual(
            f"the condition is nested too deeply, past {MOST_LEVELS} levels",
            f"条件の入れ子が深すぎます（{MOST_LEVELS}段まで）",
        )
        raise Unreadable(problem, _SPLIT_IT)
    return tree


def _is_too_deep(tree: ast.expr) -> bool:
    level: list[ast.AST] = [tree]
    for _ in range(MOST_LEVELS):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    return any(isinstance(node, ast.expr) for top in level for node in ast.walk(top))


def quoted(node: ast.expr) -> str:
    """The part as it was written, for a message."""
    try:
        return ast.unparse(node)
    except ValueError:  # Before Python 3.12, some f-strings cannot be written back.
        return "…"


def reference(node: ast.expr) -> tuple[str | None, str | None]:
    """The name and the place of `stage`, `risk.flood` or `stage[GAUGE]`."""
    match node:
        case ast.Name(id=name):
            return name, None
        case ast.Attribute(value=ast.Name(id=family), attr=name):
            return f"{family}.{name}", None
        case ast.Subscript(
            value=ast.Name() | ast.Attribute() as inner,
            slice=ast.Name(id=place) | ast.Constant(value=str(place)),
        ):
            return reference(inner)[0], place
    return None, None


def number_in(node: ast.expr) -> Decimal | None:
    match node:
        case ast.Constant(value=int(value) | float(value)) if not isinstance(value, bool) and value < 10**9:
            return Decimal(str(value))  # str() gives back the digits that were written.
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant() as inner):
            number = number_in(inner)
            return None if number is None else -number
    return None


def period_in(node: ast.expr) -> timedelta:
    try:
        length = period(node.value if isinstance(node, ast.Constant) else None)
    except ValueError:
        raise Unreadable(
            Bilingual(f"{quoted(node)} is not a period", f"{quoted(node)} は時間の長さとして読めません"),
            Bilingual(
                "Write one such as '30m', '3h' or '2d'.",
                "'30m'（分）、'3h'（時間）、'2d'（日）のように書きます。",
            ),
        ) from None
    if length > _LONGEST_PERIOD:
        days = _LONGEST_PERIOD.days
        raise Unreadable(
            Bilingual(f"a period is at most {days} days", f"時間の長さは{days}日までです"),
            Bilingual("Shorten it.", "短くしてください。"),
        )
    return length


def time_of_day_in(node: ast.expr) -> timedelta:
    """Since midnight."""
    if match := re.fullmatch(r"'([01]?[0-9]|2[0-3]):([0-5][0-9])'", quoted(node)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]))
    raise Unreadable(
        Bilingual(f"{quoted(node)} is not a time of day", f"{quoted(node)} は時刻として読めません"),
        Bilingual("Write it like '18:00'.", "'18:00' のように書いてください。"),
    )
