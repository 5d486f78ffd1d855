import random
from datetime import date, time, timedelta
from decimal import Decimal

from bot.domain.errors import BadInput
from bot.files.packs import rulebook_from
from bot.files.workbook.book import SHEETS, Book, open_book
from bot.files.workbook.grid import Cell
from bot.files.workbook.rows import EMPTIED
from bot.files.workbook.sheet import Serves

ODD = [EMPTIED, True, date(2026, 1, 2), time(3), timedelta(days=2), Decimal("1E+300"), Decimal("-0.5"), "＃2"]
ODD += [
    '"',
    "、",
    "0分",
    "9" * 5000,
    "9" * 5000 + "分",
    "²",
    "a]b'",
    "if",
    "\x00",
    "令和99999年1月1日",
    "0時",
]


def mangled(grids, chance):
    """A few cells are blanked, given another cell's value, or given one that belongs nowhere."""
    copy = {title: {number: dict(row) for number, row in grid.items()} for title, grid in grids.items()}
    for _ in range(3):
        grid = copy[chance.choice(SHEETS).title]
        row = grid[chance.choice(list(grid)[2:] or list(grid))]
        column = chance.randint(1, max(row, default=1))
        others = [cell for cells in grid.values() for cell in cells.values()]
        row[column] = Cell(chance.choice(ODD)) if chance.random() < 0.6 else chance.choice(others)
        if len(row) > 1 and chance.random() < 0.2:
            del row[column]
    return copy


def test_whatever_a_cell_holds_the_pack_loads_or_the_mistake_has_its_sheet(untouched):
    rounds = 60
    chance, grids, told = random.Random(0), open_book(untouched).grids, []
    for _ in range(rounds):
        book = Book(untouched, mangled(grids, chance))
        told += [mistake for serves in Serves for mistake in book.mistakes(serves)]
        try:
            if not book.unreadable:
                rulebook_from(book.tables)
        except BadInput as error:
            told += map(book.locate, error.mistakes)

    assert len(told) > rounds / 2
    assert all(mistake.where.startswith("シート「") for mistake in told)
