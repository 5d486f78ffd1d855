"""What a case feeds in and what it expects, in columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bot.domain.hazards import Hazard
from bot.domain.readings.signals import Signal
from bot.files.workbook.clauses import place_called, scale_value
from bot.files.workbook.kinds import YES_NO, Choice, Clock, Many, Name, as_number, narrow, not_among
from bot.files.workbook.names import Listed, Names, Table, listed_for
from bot.files.workbook.parts import agreed, side_by_side
from bot.files.workbook.rows import Column, Line, Misread, Reading, Row, spanned

EVERYWHERE, UNKNOWN = "すべて", "欠測"
OUTCOMES = {
    "issue": "発令の提案",
    "supplement": "追加情報の提案",
    "lower": "引き下げの提案",
    "lift": "解除の提案",
    "ask": "職員への質問",
    "notice": "気象庁のレベルの通知",
    "staffing": "配備体制",
    "prompt": "お知らせ",
}
_NAMED = {"ask": Listed.CRITERION, "staffing": Listed.STAGE, "prompt": Listed.PROMPT}
"""The outcomes that are about one named thing, and not about a hazard."""
_CRITERIA = Many(of=Name(Listed.CRITERION))

OUTCOME = Column("結果", "出るはずのもの", Choice(OUTCOMES), 20)
_HAZARD = Column("災害", "", Choice({hazard.value: hazard.label for hazard in Hazard}), 9)
_LEVEL = Column("レベル", "", Choice({level: f"レベル{level}" for level in (3, 4, 5)}), 8)
_RIVER = Column("河川", "河川ごとの基準のとき", Name(Listed.RIVER), 11)
_GROUNDS = Column("基準の番号", "配備体制なら、その名前", Many(of=Name(*_NAMED.values())), 18)
_DISTRICTS = Column("対象の地区", "空欄なら確かめない", Many(of=Name(Listed.DISTRICT)), 16)
_OUTCOME = (OUTCOME, _HAZARD, _LEVEL, _RIVER, _GROUNDS, _DISTRICTS)
_AT = Column("時刻", "空欄なら、上の行と同時", Clock(), 8)
YES = Column("はいと答える", "質問のある基準の番号", _CRITERIA, 16)
_NO = Column("いいえと答える", "質問のある基準の番号", _CRITERIA, 16)
_APPROVE = Column("承認する", "出ている提案をすべて", YES_NO, 9)
_COMES = Column("出るか", "空欄なら、出る", Choice({"expect": "出る", "expect_no": "出ない"}), 8)
_SIDE = Column("比べ方", "", Choice({"reaches": "以上", "exceeds": "を超える"}), 9)


@dataclass(frozen=True, slots=True)
class Input:
    """The columns of a case's line `SIGNAL [PLACE] VALUE [at HH:MM]`."""

    subject: Column
    place: Column
    value: Column
    ahead: Column

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.subject, self.place, self.value, self.ahead

    def write(self, text: str, names: Names) -> Line:
        said, _, ahead = " ".join(narrow(text).split()).partition(" at ")
        name, *places, value = said.split()
        label, place = names.label(name), "".join(places)
        shown = UNKNOWN if value == "unknown" else names.signals[label].scale.get(value, value)
        line = self.subject.line(label) | self.value.line(shown) | self.ahead.line(ahead or None)
        return line | self.place.line(EVERYWHERE if place == "*" else place or None)

    def read(self, row: Row, names: Names) -> str:
        ahead = row.get(self.ahead, names)
        text = f"{self.read_what(row, names)} {self.read_value(row, names)}"
        return f"{text} at {ahead}" if ahead else text

    def read_what(self, row: Row, names: Names) -> str:
        signal, typed = self._signal(row, names), row.get(self.place, names)
        if not typed and (signal.mapped or not listed_for(signal)):
            return signal.name
        if not typed and signal.reported:
            return f"{signal.name} *"
        if not typed:
            raise Misread(row.where(self.place), f"空欄です。どこの「{signal.label}」かを選んでください。")
        with row.blaming(self.place):
            return f"{signal.name} {'*' if typed == EVERYWHERE else place_called(typed, signal, names)}"

    def read_value(self, row: Row, names: Names) -> str:
        signal, typed = self._signal(row, names), row.require(self.value, names)
        if typed in (UNKNOWN, "unknown"):
            return "unknown"
        with row.blaming(self.value):
            return scale_value(typed, signal) if signal.scale else str(as_number(typed, signal.unit))

    def _signal(self, row: Row, names: Names) -> Signal:
        if signal := names.signal(typed := row.require(self.subject, names)):
            return signal
        with row.blaming(self.subject):
            raise not_among(typed, names.signals)


READ = Input(
    Column("情報", "届いたことにする情報", width=22),
    Column("場所", "水位計、地区、河川など", width=11),
    Column("値", "選ぶか、数値を入力", width=15),
    Column("予定時刻", "予測や予告が指す時刻", Clock(), 9),
)
GIVEN = Input(*(replace(column, heading=f"前提の{column.heading}") for column in READ.columns))


def write_outcome(text: str) -> Line:
    rest, _, districts = " ".join(text.split()).partition(" in ")
    head, _, criteria = rest.partition(" by ")
    kind, _, about = head.partition(" ")
    line = OUTCOME.line(kind)
    if kind in _NAMED:
        return line | _GROUNDS.line([about])
    hazard, _, river = about.partition(" ")
    line |= _HAZARD.line(hazard)
    if kind != "lift":
        level, _, river = river.partition(" ")
        line |= _LEVEL.line(int(level))
    line |= _RIVER.line(river or None) | _GROUNDS.line(criteria.split() or None)
    return line | _DISTRICTS.line(districts.split() or None)


def _read_outcome(row: Row, names: Names) -> str:
    kind = row.require(OUTCOME, names)
    if kind in _NAMED:
        row.refuse(f"「{OUTCOMES[kind]}」では", _HAZARD, _LEVEL, _RIVER, _DISTRICTS)
        row.require(_GROUNDS, names)
        return " ".join((kind, *_known(row, _GROUNDS, _NAMED[kind], names)))
    if kind == "lift":
        row.refuse(f"「{OUTCOMES[kind]}」では", _LEVEL)
    level = [] if kind == "lift" else [str(row.require(_LEVEL, names))]
    words = [kind, row.require(_HAZARD, names), *level, *_known(row, _RIVER, Listed.RIVER, names)]
    for word, column, listed in (("by", _GROUNDS, Listed.CRITERION), ("in", _DISTRICTS, Listed.DISTRICT)):
        if named := _known(row, column, listed, names):
            words += [word, *named]
    return " ".join(words)


def _known(row: Row, column: Column, listed: Listed, names: Names) -> list[str]:
    typed = row.get(column, names) or []
    named = [typed] if isinstance(typed, str) else typed
    if not {*named} <= {
        *names.of(listed)
    }:  # Unnamed, so that all the cases of deleted examples share a line.
        mend = "番号（名前）を直すか、要らなくなった試験なら、その行を消してください。"
        raise Misread(row.where(column), f"シート「{listed.sheet}」にないものを指しています。{mend}")
    return named


class Edge:
    """A `threshold` line. Further rows with its number add to what is given."""

    columns = (*READ.columns[:3], _SIDE, *_OUTCOME, *GIVEN.columns, YES)
    keys = ("read", "reaches", "exceeds", "expect", "given", "yes")

    def write(self, table: Table, names: Names) -> list[Line]:
        side = "exceeds" if table.get("reaches") is None else "reaches"
        tried = READ.write(f"{table['read']} {table[side]}", names) | _SIDE.line(side)
        first = tried | write_outcome(table["expect"]) | YES.line(table.get("yes") or None)
        return side_by_side([first], [GIVEN.write(text, names) for text in table.get("given", ())])

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        names = reading.names
        reading.origins[path.rstrip(".")] = spanned(rows, READ.subject, YES, "試験")
        for column in (*READ.columns[:3], _SIDE, *_OUTCOME, YES):
            agreed(rows, column, names)
        row = agreed(rows, READ.subject, names)[0]
        table |= {"read": READ.read_what(row, names), row.require(_SIDE, names): READ.read_value(row, names)}
        table["expect"] = _read_outcome(agreed(rows, OUTCOME, names)[0], names)
        lists = {
            "given": [GIVEN.read(row, names) for row in rows if row.has(*GIVEN.columns)],
            "yes": _known(agreed(rows, YES, names)[0], YES, Listed.CRITERION, names),
        }
        table |= {key: entries for key, entries in lists.items() if entries}


class Steps:
    """The steps of a `[[case]]`. A row with a time begins one."""

    columns = (_AT, *READ.columns, YES, _NO, _APPROVE, _COMES, *_OUTCOME)
    keys = tuple(f"steps.{key}" for key in ("at", "read", "yes", "no", "approve", "expect", "expect_no"))

    def write(self, table: Table, names: Names) -> list[Line]:
        return [line for step in table["steps"] for line in self._lines(step, names)]

    def _lines(self, step: Table, names: Names) -> list[Line]:
        answers = YES.line(step.get("yes") or None) | _NO.line(step.get("no") or None)
        return side_by_side(
            [_AT.line(step["at"]) | answers | _APPROVE.line(step.get("approve"))],
            [READ.write(text, names) for text in step.get("read", ())],
            [
                _COMES.line(k) | write_outcome(text)
                for k in ("expect", "expect_no")
                for text in step.get(k, ())
            ],
        )

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        reading.origins[path.rstrip(".")] = spanned(rows, _AT, _DISTRICTS, "試験")
        steps: list[Table] = table.setdefault("steps", [])
        for row in rows:
            if row.has(_AT) or (not steps and row.has(*self.columns)):
                steps.append({"at": row.require(_AT, reading.names)})
            with reading.noting():
                for key, entries in self._entries(row, reading.names):
                    steps[-1][key] = entries if key == "approve" else steps[-1].get(key, []) + entries

    def _entries(self, row: Row, names: Names) -> Iterator[tuple[str, Any]]:
        if row.has(*READ.columns):
            yield "read", [READ.read(row, names)]
        for key, column in (("yes", YES), ("no", _NO)):
            if row.has(column):
                yield key, _known(row, column, Listed.CRITERION, names)
        if row.has(_APPROVE):
            yield "approve", row.get(_APPROVE, names)
        if row.has(_COMES, *_OUTCOME):
            yield row.get(_COMES, names) or "expect", [_read_outcome(row, names)]
