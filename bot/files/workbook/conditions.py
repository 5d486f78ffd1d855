"""A whole condition as rows of comparisons, with one level of brackets."""

import ast
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.domain.conditions.syntax import parse
from bot.files.workbook.clauses import CLAUSE, EXPRESSION, SUBJECT, read_clause, write_clause
from bot.files.workbook.kinds import Choice, Text, Unfit, narrow
from bot.files.workbook.names import Names, Table
from bot.files.workbook.parts import side_by_side
from bot.files.workbook.rows import Column, Line, Misread, Reading, Row, spanned

_WORDS = {"and": "かつ", "or": "または"}
_COUNTS = {count: f"{count}つ以上" for count in (2, 3, 4)}
_NO_CONDITION = (
    "条件がありません。「情報」から順に選んでください。質問する基準にも、いつ尋ねるかの条件が要ります。"
)

JOIN = Column("つなぎ方", "同じ番号の行の全部に効く", Choice({**_WORDS, **_COUNTS}), 9)
BRACKET = Column(
    "かっこ",
    "同じ印の行を先にまとめる",
    Text(tuple(f"{word}{letter}" for word in _WORDS.values() for letter in "ABCD")),
    9,
)
ROLE = Column(
    "用途", "空欄なら、解除の条件", Choice({"when": "解除の条件", "unless": "この間は解除しない"}), 18
)


@dataclass(frozen=True, slots=True)
class Conditions:
    keys: tuple[str, ...] = ("when",)
    """With a second, each row says which one it is part of."""
    required: bool = True

    @property
    def columns(self) -> Sequence[Column]:
        roles = (ROLE,) if len(self.keys) > 1 else ()
        return *roles, JOIN, BRACKET, *CLAUSE

    def write(self, table: Table, names: Names) -> list[Line]:
        return [
            line | (ROLE.line(key) if ROLE in self.columns else {})
            for key in self.keys
            if table.get(key)
            for line in _lines(table[key], names)
        ]

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        for key in self.keys:
            with_role = [row for row in rows if (row.get(ROLE, reading.names) or "when") == key]
            if own := [row for row in with_role if row.has(BRACKET, *CLAUSE)]:
                reading.origins[path + key] = spanned(own, SUBJECT, EXPRESSION, "条件")
                with reading.noting():
                    table[key] = _condition(own, _join(with_role, reading.names), reading)
            elif key == "when" and self.required:
                raise Misread(rows[0].where(SUBJECT), _NO_CONDITION)


def _join(rows: Sequence[Row], names: Names) -> str | int | None:
    joins = [(row, row.get(JOIN, names)) for row in rows if row.has(JOIN)]
    for row, join in joins:
        if join != joins[0][1]:
            problem = (
                f"{joins[0][0].address(JOIN)} と違います。つなぎ方は、1つの基準に1つです。"
                "「かつ」と「または」を混ぜるには、先にまとめる行の「かっこ」に同じ印を付けてください。"
            )
            raise Misread(row.where(JOIN), problem)
    return joins[0][1] if joins else None


def _condition(rows: Sequence[Row], join: str | int | None, reading: Reading) -> str:
    groups: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        with reading.noting():
            groups.setdefault(_bracket(row, reading.names), []).append(read_clause(row, reading.names))
    parts = [_joined(clauses, word) for (word, _), clauses in groups.items() if clauses]
    if isinstance(join, int):
        return f"at_least({join}, {', '.join(parts)})"
    if len(parts) > 1 and not join:
        problem = (
            "条件が2行以上あります。「かつ」（すべて満たす）か「または」（どれか満たす）を選んでください。"
        )
        raise Misread(rows[0].where(JOIN), problem)
    return _joined(parts, join or "")


def _bracket(row: Row, names: Names) -> tuple[str, str]:
    """The word that joins the row to the others in its brackets, and their mark."""
    if not (typed := row.get(BRACKET, names)):
        return "", str(row.number)
    for word, label in _WORDS.items():
        if found := re.fullmatch(rf"{label}\s*(\w*)", narrow(typed).upper()):
            return word, found[1]
    with row.blaming(BRACKET):
        raise Unfit(f"「{typed}」は読めません。「またはA」「かつA」などから選んでください。")


def _joined(clauses: Sequence[str], word: str) -> str:
    if len(clauses) == 1:
        return clauses[0]
    return f" {word} ".join(f"({each})" if _is_compound(each) else each for each in clauses)


def _is_compound(text: str) -> bool:
    return bool(re.search(r"\b(and|or)\b", narrow(text)))


def _lines(text: str, names: Names) -> list[Line]:
    join, parts = _split(parse(text))
    if len(parts) == 1:
        line = write_clause(parts[0], names)
        return [EXPRESSION.line(text) if EXPRESSION.heading in line else line]
    return side_by_side([JOIN.line(join)], list(_bracketed(parts, names)))


def _split(node: ast.expr) -> tuple[str | int, list[ast.expr]]:
    match node:
        case ast.BoolOp(op=op, values=values):
            return "and" if isinstance(op, ast.And) else "or", values
        case ast.Call(func=ast.Name(id="at_least"), args=[ast.Constant(value=int(count)), *rest]):
            if count in _COUNTS:
                return count, rest
    return "", [node]


def _bracketed(parts: Sequence[ast.expr], names: Names) -> Iterator[Line]:
    brackets = 0
    for part in parts:
        word, clauses = _split(part)
        if isinstance(word, int) or not word:
            yield write_clause(part, names)
            continue
        mark = chr(ord("A") + brackets) if brackets < 26 else str(brackets)
        brackets += 1
        yield from (write_clause(clause, names) | BRACKET.line(_WORDS[word] + mark) for clause in clauses)
