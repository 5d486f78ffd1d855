"""XML read a piece at a time, without namespaces. A DOCTYPE is refused, and with it every entity.

This is the standard library's parser, since lxml would add 4 MiB to the running bot.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache, partial
from itertools import pairwise
from typing import NoReturn
from xml.etree.ElementTree import Element as Element
from xml.etree.ElementTree import TreeBuilder
from xml.parsers import expat

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.times import JST

MAX_BYTES = 32 * 2**20
MAX_TAGS = 1_000_000
"""Of tags, and of attributes. Each costs far more memory than its bytes."""
MAX_ITEMS = 100_000
"""Of a telegram's items or a feed's entries."""
MAX_DEPTH = 256
_PORTION_BYTES = 2**14
_LONGEST_TAG_BYTES = 2**20
"""The parser reads an unfinished tag again with each portion, so an endless one would hold it for minutes."""
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_AS_SENT = Bilingual(
    "Use the file as JMA sent it; a proxy or a login page may have answered in its place",
    "気象庁が配信したファイルをそのまま使ってください。プロキシやログイン画面の応答かもしれません",
)


class Piece(Element):
    """An element that has been read to its end, while what encloses it may still be incomplete."""

    def __init__(self, element: Element, ancestors: tuple[Element, ...]) -> None:
        super().__init__(element.tag, element.attrib)
        self.extend(element)
        self.ancestors = ancestors
        """From the root down to its parent."""


def pieces(data: bytes | memoryview, name: str, root: str, tag: str) -> Iterator[Piece]:
    """Each `tag` in turn, and last the root with everything else.

    No piece is kept: held whole, a nationwide telegram takes ten times its size.
    """
    _check_size(data, name)
    for count, piece in enumerate(_Reader(data, name, root).pieces(tag)):
        if count > MAX_ITEMS:
            raise _refusal(
                f"has more than the limit of {MAX_ITEMS:,} items",
                f"項目が上限の {MAX_ITEMS:,} 個を超えています",
                name,
            )
        yield piece


class _Reader:
    """Walks the tree while the parser builds it. Calling back for each tag would take three times as long."""

    def __init__(self, data: bytes | memoryview, name: str, root: str) -> None:
        self._name, self._root = name, root
        self._unread, self._bytes_read, self._ended = _portions(_in_unicode(data)), 0, False
        tree = TreeBuilder()
        self._document = tree.start("document", {})
        self._parser = parser = expat.ParserCreate("utf-8")  # It still heeds UTF-16's byte order mark.
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = tree.start, tree.end
        parser.CharacterDataHandler = tree.data
        parser.StartDoctypeDeclHandler = partial(_refuse_as_foreign, name, root)

    def pieces(self, tag: str) -> Iterator[Piece]:
        self._read_up_to((self._document,), 0)
        root = self._document[0]
        if _drop_prefix(root) != self._root:
            _refuse_as_foreign(self._name, self._root)
        yield from self._pieces_under((root,), tag)
        yield Piece(root, ())

    def _pieces_under(self, path: tuple[Element, ...], tag: str) -> Iterator[Piece]:
        parent, index = path[-1], 0
        while self._read_up_to(path, index):
            child = parent[index]
            self._check_depth(len(path) + 1)
            if _drop_prefix(child) == tag:
                self._read_up_to(path, index + 1)
                del parent[index]
                self._drop_prefixes_under(child, len(path) + 1)
                yield Piece(child, path)
                continue
            if len(child) or child is parent[-1]:
                yield from self._pieces_under((*path, child), tag)
            index += 1

    def _read_up_to(self, path: tuple[Element, ...], index: int) -> bool:
        """Reads until the last of `path` has a child at `index`, or has ended. Whether it has one."""
        while len(path[-1]) <= index:
            if self._ended or any(child is not parent[-1] for parent, child in pairwise(path)):
                return False
            self._read_portion()
        return True

    def _read_portion(self) -> None:
        portion = next(self._unread, b"")
        self._ended = not portion
        try:
            self._parser.Parse(portion, self._ended)
        except expat.ExpatError as error:
            self._refuse_as_broken(error.lineno)
        self._bytes_read += len(portion)
        if portion and self._bytes_read - self._parser.CurrentByteIndex > _LONGEST_TAG_BYTES:
            self._refuse_as_broken(self._parser.CurrentLineNumber)

    def _drop_prefixes_under(self, element: Element, depth: int) -> None:
        generation = [element]
        while generation := [child for parent in generation for child in parent]:
            depth += 1
            self._check_depth(depth)
            for child in generation:
                if ":" in child.tag:
                    _drop_prefix(child)

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise _refusal(
                f"nested deeper than the limit of {MAX_DEPTH}",
                f"入れ子が上限の {MAX_DEPTH} 段を超えています",
                self._name,
            )

    def _refuse_as_broken(self, line: int) -> NoReturn:
        problem = "not well-formed XML, or cut short", "XML が壊れているか、途中で切れています"
        raise _refusal(*problem, self._name, Bilingual(f"line {line}", f"{line}行目")) from None


def _refuse_as_foreign(name: str, root: str, *_: object) -> NoReturn:
    raise _refusal(
        f"not JMA's XML, which begins with <{root}>", f"<{root}> で始まる気象庁の XML ではありません", name
    )


def _drop_prefix(element: Element) -> str:
    element.tag = element.tag.rpartition(":")[2]
    return element.tag


def _portions(data: bytes | memoryview) -> Iterator[bytes]:
    for start in range(0, len(data), _PORTION_BYTES):
        yield bytes(data[start : start + _PORTION_BYTES])


def _in_unicode(data: bytes | memoryview) -> bytes | memoryview:
    """JMA sends UTF-8, but an editor may have saved it as Shift_JIS, which the parser does not know."""
    declared = _DECLARED_ENCODING.match(data[:100])
    if declared and (encoding := declared[1].decode().lower()) != "utf-8":
        with suppress(UnicodeError, LookupError):  # The parser will say where it is not UTF-8 either.
            return str(data, encoding).encode()
    return data


def _check_size(data: bytes | memoryview, name: str) -> None:
    if len(data) > MAX_BYTES:
        raise _refusal(
            f"larger than the limit of {MAX_BYTES:,} bytes",
            f"上限の {MAX_BYTES:,} バイトを超えています",
            name,
        )
    if any(sum(portion.count(sign) for portion in _portions(data)) > MAX_TAGS for sign in (b"<", b"=")):
        raise _refusal(
            f"has more than the limit of {MAX_TAGS:,} tags or attributes",
            f"タグまたは属性が上限の {MAX_TAGS:,} 個を超えています",
            name,
        )


def _refusal(problem: str, japanese: str, name: str, where: str = "") -> BadInput:
    return BadInput(Mistake(Bilingual(problem, japanese), _AS_SENT, name, where))


def each(element: Element, path: str) -> list[Element]:
    return element.findall(path)


def text(element: Element, path: str = ".") -> str:
    return (element.findtext(path) or "").strip()


def within(piece: Piece, tag: str) -> str | None:
    """The type of the nearest enclosing `tag`; None if there is none."""
    return next((parent.get("type", "") for parent in reversed(piece.ancestors) if parent.tag == tag), None)


@lru_cache(maxsize=256)
def moment(written: str) -> datetime | None:
    """In JST. None unless it is a time of our era with its offset."""
    try:
        time = datetime.fromisoformat(written)
    except ValueError:
        return None
    return time.astimezone(JST) if time.tzinfo and 1900 < time.year < 3000 else None
