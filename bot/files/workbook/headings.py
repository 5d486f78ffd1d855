"""Finds a sheet's headings and rows in a grid, wherever people have moved them."""

from collections.abc import Iterator, Mapping, Sequence

from bot.domain.readings.readings import plain
from bot.files.workbook.grid import Cell, Grid, address
from bot.files.workbook.rows import Misread, Row
from bot.files.workbook.sheet import ORDER, Sheet

REMARK = "※"
"""Begins a line of help, and the name of a sheet that is set aside."""
FORM_HEADINGS = ("項目", "値", "説明")
_FEWEST_IN_A_RECORD = 3
"""Above the headings, a row with fewer cells is taken for a title."""


def rows_of(sheet: Sheet, title: str, grid: Grid) -> list[Row]:
    """Raises Misread where rows or columns would be lost without a word."""
    if not grid:
        return []
    wanted = FORM_HEADINGS[:2] if sheet.form else [column.heading for column in sheet.columns]
    top, columns = _headings(grid, wanted)
    if len(columns) < 2:
        problem = f"見出しの行（{'、'.join(wanted[:4])} など）がありません。元に戻してください。"
        raise Misread(f"シート「{title}」", problem)
    records = {number: cells for number, cells in grid.items() if number != top and not _is_remark(cells)}
    for number, cells in records.items():
        if number < top and len(cells) >= _FEWEST_IN_A_RECORD:
            problem = f"見出し（{top}行目）より上の行は読めません。見出しの下へ移してください。"
            raise Misread(f"シート「{title}」{address(number, min(cells))}", problem)
    records = {number: cells for number, cells in records.items() if number > top}
    _refuse_renamed(title, grid, top, columns, wanted)
    rows = [_row(title, number, cells, columns) for number, cells in records.items()]
    rows = [row for row in rows if row.cells.keys() - {ORDER.heading}]
    return [_form(sheet, title, rows)] if sheet.form else rows


def original_of(grid: Grid, sheets: Sequence[Sheet]) -> Sheet | None:
    """The sheet that it is a copy of, or was until it was renamed."""
    texts = {cell.value for cells in grid.values() for cell in cells.values()}

    def shared(sheet: Sheet) -> int:
        wanted = [column.heading for column in sheet.columns]
        count = len(texts.intersection(wanted) if sheet.form else _headings(grid, wanted)[1])
        return count if count > 0.8 * len(wanted) else 0

    return max(filter(shared, sheets), key=shared, default=None)


def _is_remark(cells: Mapping[int, Cell]) -> bool:
    return all(str(cell.value).startswith(REMARK) for cell in cells.values())


def _headings(grid: Grid, wanted: Sequence[str]) -> tuple[int, dict[int, str]]:
    """The row that has the most of them, and what each of its columns is."""
    known = {plain(heading): heading for heading in wanted}

    def found(cells: Mapping[int, Cell]) -> dict[int, str]:
        texts = {column: plain(str(cell.value)) for column, cell in cells.items()}
        return {column: known[text] for column, text in texts.items() if text in known}

    best: tuple[int, dict[int, str]] = 0, {}
    for number, cells in grid.items():
        if len(columns := found(cells)) > len(best[1]):
            best = number, columns
        if len(best[1]) >= len(wanted):
            break
    return best


def _refuse_renamed(title: str, grid: Grid, top: int, columns: dict[int, str], wanted: Sequence[str]) -> None:
    """People may add columns of their own, and delete ours. Both at once looks like a mistyped heading."""
    seen = set()
    for column, heading in columns.items():
        if heading in seen:
            problem = f"見出し「{heading}」が2つあります。一方の列を消すか、名前を変えてください。"
            raise Misread(f"シート「{title}」{address(top, column)}", problem)
        seen.add(heading)
    filled = {column for number, cells in grid.items() if number > top for column in cells}
    strange = sorted(filled - columns.keys())
    if strange and (missing := [heading for heading in wanted if heading not in seen]):
        problem = (
            f"この列の見出しが分かりません。なくなった見出し「{'」「'.join(missing)}」を元に戻してください。"
        )
        raise Misread(f"シート「{title}」{address(top, strange[0])}", problem)


def _row(title: str, number: int, cells: Mapping[int, Cell], columns: Mapping[int, str]) -> Row:
    filled = {heading: cells[column] for column, heading in columns.items() if column in cells}
    return Row(title, number, filled, {heading: (number, column) for column, heading in columns.items()})


def _form(sheet: Sheet, title: str, rows: Sequence[Row]) -> Row:
    """The whole form, as one row."""
    entries = list(_entries(sheet, title, rows))
    value = FORM_HEADINGS[1]
    cells = {heading: row.cells[value] for heading, row in entries if value in row.cells}
    return Row(title, 1, cells, {heading: row.positions[value] for heading, row in entries})


def _entries(sheet: Sheet, title: str, rows: Sequence[Row]) -> Iterator[tuple[str, Row]]:
    label, value = FORM_HEADINGS[:2]
    unseen = {plain(column.heading): column.heading for column in sheet.columns}
    for row in rows:
        typed = str(row.cells[label].value) if label in row.cells else ""
        if heading := unseen.pop(plain(typed), None):
            yield heading, row
        elif value in row.cells:
            problem = f"「{typed}」という項目はないか、2回目です。項目名を元に戻すか、行を消してください。"
            raise Misread(f"シート「{title}」{address(*row.positions[label])}", problem)
