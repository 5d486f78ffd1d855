"""How large and how deeply nested a file may be. docs/readings.md lists these for users."""

from collections.abc import Iterable
from itertools import accumulate

from bot.domain.errors import BadInput, Bilingual, Mistake

MIB = 2**20
MAX_FILE_BYTES = 256 * MIB
"""Of any one file, and of a workbook once it is unpacked."""
MAX_JSON_BYTES = 64 * MIB
MAX_TOML_BYTES = 4 * MIB
MAX_ROWS = 5_000_000
MAX_READINGS = 5_000_000
MAX_COLUMNS = 16_384
MAX_LINE_BYTES = 1_000_000
MAX_CELLS = 5_000_000
"""In a workbook or JSON, where a small file can stand for a vast table."""
MAX_JSON_VALUES = 3_000_000
MAX_GEOJSON_OBJECTS = 1_000_000
MAX_GEOJSON_POINTS = 4_000_000
MAX_NESTING = 32

SPLIT_IT = Bilingual("Split it.", "ファイルを分割してください。")


def check_size(size: int, limit: int, file: str) -> None:
    if size > limit:
        problem = Bilingual(
            f"larger than the limit of {limit // MIB} MiB",
            f"大きさが上限の {limit // MIB} MiB を超えています",
        )
        mend = Bilingual(
            "Is it the right file? If so, split it.", "正しいファイルであれば、分割してください。"
        )
        raise BadInput(Mistake(problem, mend, file))


def check_count(count: int, limit: int, things: Bilingual, file: str, where: str = "") -> None:
    if count > limit:
        problem = Bilingual(
            f"over the limit of {limit:,} {things}", f"{things.japanese}が上限の {limit:,} を超えています"
        )
        raise BadInput(Mistake(problem, SPLIT_IT, file, where))


def check_nesting(brackets: Iterable[str], file: str) -> None:
    """`brackets` are those that stand outside strings, in order."""
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MAX_NESTING for depth in depths):
        raise nested_too_deeply(file)


def nested_too_deeply(file: str) -> BadInput:
    problem = Bilingual(
        f"nested deeper than the limit of {MAX_NESTING} levels",
        f"入れ子の深さが上限の {MAX_NESTING} 段を超えています",
    )
    mend = Bilingual("Check that each bracket is closed.", "括弧の閉じ忘れがないか確認してください。")
    return BadInput(Mistake(problem, mend, file))
