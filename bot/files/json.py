"""Reads JSON within the limits of size and nesting."""

import json
import re
import sys
from typing import Any

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.limits import (
    MAX_GEOJSON_OBJECTS,
    MAX_GEOJSON_POINTS,
    MAX_JSON_VALUES,
    check_count,
    check_nesting,
)
from bot.files.text import at_line

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_VALUES = Bilingual("values in JSON", "JSON の値の数")
_SPACE = re.compile(r"\s*")
_NUMBERS_AS_WRITTEN = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


def parse_json(text: str, file: str) -> Any:
    """One document, or a list of them if there is one a line. Numbers stay text, as they were written."""
    values = sum(map(text.count, ",[{"))
    check_count(values, MAX_JSON_VALUES, _VALUES, file)
    check_nesting(_brackets(text), file)
    documents: list[Any] = []
    position = _after_space(text, 0)
    try:
        while position < len(text):
            document, end = _NUMBERS_AS_WRITTEN.raw_decode(text, position)
            if not isinstance(document, dict | list):
                raise json.JSONDecodeError("Extra data", text, position)
            if documents and isinstance(document, dict):  # The decoder shares keys only within a document.
                document = {sys.intern(key): value for key, value in document.items()}
            documents.append(document)
            position = _after_space(text, end)
    except json.JSONDecodeError as error:
        problem = Bilingual(f"broken JSON: {error.msg}", "JSON の形式が壊れています")
        mend = Bilingual("Is it cut short?", "途中で切れていないか確認してください。")
        raise BadInput(Mistake(problem, mend, file, at_line(error.lineno))) from None
    return documents[0] if len(documents) == 1 else documents


def check_outlines(text: str, file: str) -> None:
    """For GeoJSON, whose reader keeps coordinates as text, so that it can take more of them."""
    check_count(text.count("{"), MAX_GEOJSON_OBJECTS, Bilingual("objects in GeoJSON", "図形と属性の数"), file)
    points = Bilingual("points in GeoJSON", "図形の頂点の数")
    check_count(text.count("["), MAX_GEOJSON_POINTS, points, file)
    check_count(text.count(","), 3 * MAX_GEOJSON_POINTS, _VALUES, file)
    check_nesting(_brackets(text), file)


def _after_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position


def _brackets(text: str) -> str:
    """Those outside strings."""
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    # Sound JSON within the limit of values has no more marks than this.
    return b"".join(marks[: 4 * MAX_JSON_VALUES].split(b'"')[::2]).decode()
