"""Does to a workbook what a person does in Excel."""

from openpyxl import load_workbook

HEADING_ROW = 3


class Editor:
    def __init__(self, source, target):
        self.book, self.path = load_workbook(source), target

    def saved(self):
        self.book.save(self.path)
        return self.path

    def cell(self, sheet, row, heading):
        page = self.book[sheet]
        return page.cell(row, [cell.value for cell in page[HEADING_ROW]].index(heading) + 1)

    def item(self, sheet, label):
        """The value's cell, on a sheet that is a form."""
        return next(value for name, value in self.book[sheet].iter_rows(max_col=2) if name.value == label)

    def rows(self, sheet, heading, *texts):
        numbers = range(HEADING_ROW + 1, self.book[sheet].max_row + 1)
        return [row for row in numbers if self.cell(sheet, row, heading).value in texts]

    def fill(self, sheet, row, **cells):
        for heading, value in cells.items():
            self.cell(sheet, row, heading).value = value

    def add(self, sheet, headings, *lines):
        """Below the last row. The cells of each line are parted by |."""
        for line in lines:
            texts = (text or None for text in line.split("|"))
            self.fill(
                sheet, self.book[sheet].max_row + 1, **dict(zip(headings.split("|"), texts, strict=False))
            )

    def delete(self, sheet, heading, *texts):
        for row in reversed(self.rows(sheet, heading, *texts)):
            self.book[sheet].delete_rows(row)

    def sort(self, sheet, key):
        page = self.book[sheet]
        rows = [
            [(c.value, c.number_format, c.data_type) for c in row] for row in page.iter_rows(HEADING_ROW + 1)
        ]
        for cells, moved in zip(page.iter_rows(HEADING_ROW + 1), sorted(rows, key=key), strict=True):
            for cell, contents in zip(cells, moved, strict=True):
                cell.value, cell.number_format, cell.data_type = contents

    def cells(self):
        for page in self.book:
            yield from (cell for row in page.iter_rows() for cell in row if cell.value is not None)
