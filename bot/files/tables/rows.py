"""The bytes of a CSV, xlsx or JSON file as rows of text."""

import csv
import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from bot.domain.errors import BadInput, Mistake
from bot.files.text import decode

MAX_BYTES = 256 * 2**20
MAX_COLUMNS = 2000
MAX_CELLS = 10_000_000
"""In a workbook or JSON, where a small file can stand for a vast table."""
_MAX_LINES_IN_ROW = 100
_DELIMITERS = "\t,;，、|"

Row = tuple[int, list[str] | None]
"""Its number and its cells; None where a quotation mark is never closed."""


@dataclass(frozen=True, slots=True)
class Sheet:
    rows: Iterable[Row]
    counted_as: str = "line"
    title: str = ""
    open_line: int = 0
    """The last line, if no line break ends it."""


def sheets(data: bytes, name: str, records: str | None = None) -> list[Sheet]:
    """Goes by the content: feeds have no file name to trust. JSON with no records has no sheet."""
    if len(data) > MAX_BYTES:
        raise _refusal(name, f"larger than the limit of {MAX_BYTES >> 20} MiB", "Split it.")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _refusal(name, "an old .xls or a locked workbook", "Save it as .xlsx or CSV, with no password.")
    text = decode(data, name, keep_damaged=True)
    if not text or text.isspace():
        raise _refusal(name, "the file is empty", "It needs at least a row of headings.")
    if re.match(r"\s*<", text):
        raise _refusal(name, "a web page or XML came in place of a table", "Check the address and the key.")
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[\]{])', text):
        return _json(text, name, records)
    lines = text.split("\n")
    return [Sheet(_delimited(lines), open_line=len(lines) if lines[-1] else 0)]


def _refusal(name: str, problem: str, mend: str, where: str = "") -> BadInput:
    return BadInput(Mistake(problem, mend, name, where))


def _delimited(lines: list[str]) -> Iterator[Row]:
    sample = [re.sub(r'"[^"]*"', "", line) for line in lines[:200]]
    delimiter = max(_DELIMITERS, key=lambda mark: _lines_and_total(mark, sample))
    consumed = 0
    for number, line in enumerate(lines, 1):
        if number <= consumed or not line:
            continue
        if '"' not in line:
            yield number, line.split(delimiter)
            continue
        # Row by row, so that a stray quotation mark cannot swallow the rest of the file.
        following = (lines[at] + "\n" for at in range(number - 1, len(lines))[:_MAX_LINES_IN_ROW])
        reader = csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            yield number, next(reader)
            consumed = number + reader.line_num - 1
        except csv.Error:
            yield number, _loosely(line, delimiter)


def _lines_and_total(mark: str, lines: list[str]) -> tuple[int, int]:
    counts = [line.count(mark) for line in lines]
    return sum(map(bool, counts)), sum(counts)


def _loosely(line: str, delimiter: str) -> list[str] | None:
    """Forgives a space after a closing quotation mark."""
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return None
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _workbook(data: bytes, name: str) -> list[Sheet]:
    import openpyxl  # Costs several MiB, and most towns never need it.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise _refusal(name, f"unpacks to more than {MAX_BYTES >> 20} MiB", "Split it.")
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            return [Sheet(_worksheet(s, name), f"sheet {s.title}, row", s.title) for s in visible]
    except BadInput:
        raise
    except Exception:  # openpyxl lets out whatever its zip and XML readers raise.
        raise _refusal(name, "not a whole .xlsx workbook", "Save it again, as .xlsx or CSV.") from None


def _worksheet(sheet: Any, name: str) -> list[Row]:
    sheet.reset_dimensions()  # Some writers declare only A1.
    rows: list[tuple[int, list[str]]] = []
    width = 1
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_shown(cell.value, cell.number_format or "") for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        _check_size(name, number, width)
        if cells:
            rows.append((number, cells))
    return [(number, cells + [""] * (width - len(cells))) for number, cells in rows]


def _check_size(name: str, height: int, width: int) -> None:
    if width > MAX_COLUMNS or height * width > MAX_CELLS:
        raise _refusal(name, f"more than {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells", "Split it.")


def _shown(value: object, number_format: str) -> str:
    """Without the error that Excel's binary fractions leave in times and sums."""
    match value:
        case None:
            return ""
        case datetime() if value.year <= 1900:  # 24:00, typed in a column of clock times
            return _shown(value - datetime(1899, 12, 31), number_format)  # noqa: DTZ001
        case datetime():
            return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
        case time():
            since_midnight = datetime.combine(datetime.min, value) - datetime.min  # noqa: DTZ901
            return _shown(since_midnight, number_format)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case float() | int() if number_format.endswith("%"):
            return f"{value * 100:.12g}%"
        case float() if not value.is_integer():
            return f"{value:.12g}"
    return str(int(value) if isinstance(value, float) else value)


def _json(text: str, name: str, path: str | None) -> list[Sheet]:
    try:
        document = _documents(text)
        records = _records(document, name, path)
        if all(isinstance(record, list) for record in records):
            table = [[_scalar(cell) for cell in record] for record in records]
        else:
            # What stands beside the list, such as one time for all, holds for every record in it.
            shared = dict(_fields(document)) if isinstance(document, dict) and document not in records else {}
            fields = [dict(_fields(record)) for record in records]
            headings = list(dict.fromkeys(key for record in (*fields, shared) for key in record))
            _check_size(name, len(fields), len(headings))
            own = {key for record in fields for key in record}
            shared = {key: value for key, value in shared.items() if key not in own}
            table = [headings, *([r.get(key, shared.get(key, "")) for key in headings] for r in fields)]
    except json.JSONDecodeError as error:
        raise _refusal(
            name, f"broken JSON: {error.msg}", "Is it cut short?", f"line {error.lineno}"
        ) from None
    except RecursionError:
        raise _refusal(name, "the JSON is nested too deeply", "Give a flat list of records.") from None
    return [Sheet(enumerate(table), "record")] if records else []


def _documents(text: str) -> Any:
    """One document, or one a line. Numbers stay as they were written."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    found, space = [], re.compile(r"\s*")
    position = len(text) - len(text.lstrip())
    while position < len(text):
        document, position = decoder.raw_decode(text, position)
        found.append(document)
        position = gap.end() if (gap := space.match(text, position)) else position
    return found[0] if len(found) == 1 else found


def _records(document: Any, name: str, path: str | None) -> list[Any]:
    lists = dict(_lists(document))
    if path is None and len(lists) <= 1:
        return next(iter(lists.values()), [document])
    if path in lists:
        return lists[path]
    problem = f"no list of records at {path}" if path else "several lists could be the records"
    raise _refusal(name, problem, f"Set columns.records. The lists are: {', '.join(lists) or 'none'}.")


def _lists(node: object, path: str = "") -> Iterator[tuple[str, list[Any]]]:
    if isinstance(node, list) and (not node or isinstance(node[0], dict | list)):
        yield path, node
    elif isinstance(node, dict):
        for key, child in node.items():
            yield from _lists(child, f"{path}.{key}" if path else key)


def _fields(node: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(node, dict):
        for key, child in node.items():
            yield from _fields(child, f"{path}.{key}" if path else key)
    elif path:
        yield path, _scalar(node)


def _scalar(node: object) -> str:
    if isinstance(node, list | dict):
        return "[...]"
    # JSON can spell half a surrogate pair, which no database or terminal will take.
    return "" if node is None else str(node).encode(errors="replace").decode()
