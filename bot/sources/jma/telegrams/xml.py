"""XML read a piece at a time, with entities and the network off."""

from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache
from io import BytesIO

from lxml import etree

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.domain.times import JST

Element = etree._Element
MAX_BYTES = 32 * 2**20
MAX_TAGS = 1_000_000
"""Of tags, and of attributes. Each costs far more memory than its bytes."""
MAX_ITEMS = 100_000
"""Of a telegram's items or a feed's entries."""
MAX_DEPTH = 256
"""libxml2's own."""
_AS_SENT = Bilingual(
    "Use the file as JMA sent it; a proxy or a login page may have answered in its place",
    "気象庁が配信したファイルをそのまま使ってください。プロキシやログイン画面の応答かもしれません",
)


def pieces(data: bytes, name: str, root: str, *tags: str) -> Iterator[Element]:
    """Each element with one of `tags` as it closes, and last the root.

    The caller clears what it has read: held whole, a nationwide telegram takes ten times its size.
    """
    _check_size(data, name)
    not_jmas = _refusal(
        f"not JMA's XML, which begins with <{root}>", f"<{root}> で始まる気象庁の XML ではありません", name
    )
    events = etree.iterparse(
        BytesIO(data),
        tag=[f"{{*}}{tag}" for tag in (root, *tags)],
        resolve_entities=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    begun = False
    try:
        for count, (_, element) in enumerate(events):
            if count > MAX_ITEMS:
                raise _refusal(
                    f"has more than the limit of {MAX_ITEMS:,} items",
                    f"項目が上限の {MAX_ITEMS:,} 個を超えています",
                    name,
                )
            tree = element.getroottree()
            if not begun and (tree.docinfo.doctype or tag_of(tree.getroot()) != root):
                raise not_jmas
            begun = True
            yield element
    except etree.XMLSyntaxError as error:
        where = Bilingual(f"line {error.lineno}", f"{error.lineno}行目") if error.lineno else ""
        if "Excessive depth" in str(error):
            problem = (
                f"nested deeper than the limit of {MAX_DEPTH}",
                f"入れ子が上限の {MAX_DEPTH} 段を超えています",
            )
        else:
            problem = "not well-formed XML, or cut short", "XML が壊れているか、途中で切れています"
        raise _refusal(*problem, name, where) from None
    if not begun:
        raise not_jmas


def _check_size(data: bytes, name: str) -> None:
    if len(data) > MAX_BYTES:
        raise _refusal(
            f"larger than the limit of {MAX_BYTES:,} bytes",
            f"上限の {MAX_BYTES:,} バイトを超えています",
            name,
        )
    if max(data.count(b"<"), data.count(b"=")) > MAX_TAGS:
        raise _refusal(
            f"has more than the limit of {MAX_TAGS:,} tags or attributes",
            f"タグまたは属性が上限の {MAX_TAGS:,} 個を超えています",
            name,
        )


def _refusal(problem: str, japanese: str, name: str, where: str = "") -> BadInput:
    return BadInput(Mistake(Bilingual(problem, japanese), _AS_SENT, name, where))


def tag_of(element: Element) -> str:
    return element.tag.rpartition("}")[2]


@lru_cache(maxsize=256)
def _in_any_namespace(path: str) -> str:
    return "/".join(step if step in ("", ".", "..", "*") else "{*}" + step for step in path.split("/"))


def each(element: Element, path: str) -> list[Element]:
    return element.findall(_in_any_namespace(path))


def text(element: Element, path: str = ".") -> str:
    return (element.findtext(_in_any_namespace(path)) or "").strip()


def within(element: Element, tag: str) -> str | None:
    """The type of the nearest enclosing `tag`; None if there is none."""
    return next((parent.get("type", "") for parent in element.iterancestors("{*}" + tag)), None)


@lru_cache(maxsize=256)
def moment(written: str) -> datetime | None:
    """In JST. None unless it is a time of our era with its offset."""
    try:
        time = datetime.fromisoformat(written)
    except ValueError:
        return None
    return time.astimezone(JST) if time.tzinfo and 1900 < time.year < 3000 else None
