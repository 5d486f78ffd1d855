"""Checks an xlsx file against the limits before openpyxl, which takes a minute over a large one, opens it."""

import io
import zipfile

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS, MIB, check_count

CELLS = Bilingual("cells", "セルの数")
COLUMNS = Bilingual("columns", "列の数")
ROWS = Bilingual("rows", "行の数")
_MAX_PARTS = 5000
_MAX_OTHER_TAGS = 500_000
"""Of XML that is neither a cell nor a cell's text, such as styles. openpyxl holds all of it in memory."""
_TAGS_PER_ENTRY = 8
"""More than a row, a cell or a text has on average."""


def check_workbook(data: bytes, name: str, most_cells: int = MAX_CELLS) -> None:
    """Raises BadInput if it is past a limit, or is no whole archive."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            check_count(len(parts), _MAX_PARTS, Bilingual("sheets and pictures", "シートや画像の数"), name)
            unpacked = -(-sum(part.file_size for part in parts) // MIB)
            check_count(
                unpacked, MAX_FILE_BYTES // MIB, Bilingual("MiB, unpacked", "展開後の大きさ（MiB）"), name
            )
            _count_tags(archive, name, most_cells)
    except BadInput:
        raise
    except Exception:  # zipfile lets out the errors of each of its decompressors.
        raise broken_workbook(name) from None


def broken_workbook(name: str) -> BadInput:
    problem = Bilingual("not a whole .xlsx workbook", "Excel ブック（.xlsx）として読めません")
    mend = Bilingual("Save it again, as .xlsx or CSV.", ".xlsx か CSV で保存し直してください。")
    return BadInput(Mistake(problem, mend, name))


def _count_tags(archive: zipfile.ZipFile, name: str, most_cells: int) -> None:
    all_cells = all_rows = all_texts = others = 0
    for part in archive.infolist():
        if not part.filename.endswith((".xml", ".rels")) or part.filename.endswith("calcChain.xml"):
            continue
        with archive.open(part) as stream:
            while chunk := stream.read(4 * MIB):
                cells, rows, texts = (_opened(tag, chunk) for tag in (b"c", b"row", b"si"))
                all_cells, all_rows, all_texts = all_cells + cells, all_rows + rows, all_texts + texts
                opened = chunk.count(b"<") - chunk.count(b"</")
                others += max(opened - _TAGS_PER_ENTRY * (cells + rows + texts), 0)
                check_count(max(all_cells, all_texts), most_cells, CELLS, name)
                check_count(all_rows, MAX_ROWS, ROWS, name)
                check_count(cells // (rows + 1), MAX_COLUMNS, COLUMNS, name)
                check_count(
                    others, _MAX_OTHER_TAGS, Bilingual("styles and other settings", "書式などの数"), name
                )


def _opened(tag: bytes, xml: bytes) -> int:
    """How often it opens. Some writers give every tag the prefix x."""
    prefix = b"<x:" if b"<x:" in xml[:10_000] else b"<"
    return sum(xml.count(prefix + tag + end) for end in (b" ", b">", b"/"))
