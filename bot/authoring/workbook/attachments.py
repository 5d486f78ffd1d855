"""The files beside a pack that `hinan import` reads. A table gets a sheet; a map is packed out of sight."""

import base64
import csv
import io
import zlib
from collections.abc import Iterator
from pathlib import Path

from bot.domain.errors import BadInput, Mistake
from bot.files.limits import MAX_JSON_BYTES
from bot.files.text import read_text
from bot.files.workbook.book import Book
from bot.files.workbook.grid import Grid, address
from bot.files.workbook.headings import REMARK
from bot.files.workbook.kinds import Unfit, as_text

HELP = {
    "districts.csv": "町丁・字の地区。「地区」の列を直し、hinan import districts で組み替えます。",
    "towns.csv": "町や字の地区。hinan import が、メッシュと避難場所を地区に割り当てるのに使います。",
    "areas.geojson": "町丁・字の形。hinan import が使います。直さないでください。",
}
"""By the name of the file, which is also that of its sheet."""
_PER_CELL = 30_000


def is_table(name: str) -> bool:
    return name.endswith(".csv")


def attachments_beside(folder: Path) -> dict[str, str]:
    return {name: read_text(folder / name, MAX_JSON_BYTES) for name in HELP if (folder / name).is_file()}


def as_rows(name: str, text: str) -> list[list[str]]:
    if is_table(name):
        return list(csv.reader(io.StringIO(text)))
    packed = base64.b64encode(zlib.compress(text.encode())).decode()
    return [[packed[at : at + _PER_CELL]] for at in range(0, len(packed), _PER_CELL)]


def attachments_in(book: Book) -> dict[str, str]:
    return {name: _text(book, name) for name in HELP if name in book.grids}


def _text(book: Book, name: str) -> str:
    rows = list(_rows(book.grids[name], name, book.path))
    if is_table(name):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(rows)
        return text.getvalue()
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.b64decode("".join(map("".join, rows))), MAX_JSON_BYTES)
        if unpacker.eof:
            return data.decode()
    except (ValueError, zlib.error):
        pass
    problem = "内容が壊れています。元のブックからこのシートをコピーするか、シートを消してください。"
    raise BadInput(Mistake(problem, "", str(book.path), f"シート「{name}」"))


def _rows(grid: Grid, name: str, path: Path) -> Iterator[list[str]]:
    for number, cells in grid.items():
        row = [""] * max(cells)
        for column, cell in cells.items():
            try:
                if cell.flaw:
                    raise Unfit(cell.flaw)
                row[column - 1] = as_text(cell.value)
            except Unfit as error:
                where = f"シート「{name}」{address(number, column)}"
                raise BadInput(Mistake(str(error), "", str(path), where)) from None
        if not row[0].startswith(REMARK):
            yield row
