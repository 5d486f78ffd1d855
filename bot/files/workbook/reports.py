"""The words of a staff report. A pack gives each a Latin name, which an official need not think of."""

import hashlib
from collections.abc import Sequence
from string import ascii_lowercase

from bot.domain.readings.readings import plain
from bot.files.workbook.names import Names, Table
from bot.files.workbook.parts import agreed, side_by_side
from bot.files.workbook.rows import Column, Line, Misread, Reading, Row

_VALUE = Column("選択肢", "1行に1つ、軽いものから。「なし」は書かない", width=34)
_WORD = Column("選択肢の英字名", "空欄でよい", width=16)
_NAME = Column("報告の英字名", "空欄でよい", width=16)


def latin_name(label: str) -> str:
    """Reports are stored under it, so it depends on the label alone, and must never change."""
    return "".join(ascii_lowercase[byte % 26] for byte in hashlib.sha256(plain(label).encode()).digest()[:8])


class ReportWords:
    columns = (_VALUE, _WORD, _NAME)
    keys = ("values", "name")

    def write(self, table: Table, names: Names) -> list[Line]:
        values = [_VALUE.line(label) | _WORD.line(word) for word, label in table.get("values", {}).items()]
        return side_by_side([_NAME.line(table["name"])], values)

    def read(self, rows: Sequence[Row], table: Table, path: str, reading: Reading) -> None:
        row, name = agreed(rows, _NAME, reading.names)
        table["name"] = name or latin_name(table.get("label", ""))
        reading.origins[f"{path}name"] = row.where(_NAME)
        for row in rows:
            if row.has(_VALUE, _WORD):
                label = row.require(_VALUE, reading.names)
                word = row.get(_WORD, reading.names) or ("none" if label == "なし" else latin_name(label))
                if word in table.setdefault("values", {}):
                    column = _WORD if row.has(_WORD) else _VALUE
                    raise Misread(
                        row.where(column), "この報告のほかの行と同じです。変えるか、消してください。"
                    )
                table["values"][word] = label
                reading.origins[f"{path}values.{word}"] = row.where(_WORD)
