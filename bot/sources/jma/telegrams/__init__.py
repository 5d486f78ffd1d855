"""JMA's XML telegrams (気象庁防災情報XML), one family to a file."""

from itertools import chain

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.sources.jma.telegrams.kinds import kind_titled, why_passed_over
from bot.sources.jma.telegrams.river import PublishedThresholds, RiverForecast
from bot.sources.jma.telegrams.standing import Standing
from bot.sources.jma.telegrams.telegram import AS_SENT, Telegram
from bot.sources.jma.telegrams.xml import pieces, text

__all__ = ["PublishedThresholds", "RiverForecast", "Standing", "Telegram", "read_telegram"]


def read_telegram(data: bytes | memoryview, name: str) -> Telegram:
    """Raises only BadInput, with `name` as the file."""
    stream = pieces(data, name, "Report", "Item")
    first = next(stream)  # Control and the fields of Head all come before the first Item.
    root = first.ancestors[0] if first.ancestors else first
    title = text(root, "Control/Title")
    if not title:
        raise BadInput(Mistake(Bilingual("has no title", "表題がありません"), AS_SENT, name, "Control/Title"))
    kind = kind_titled(title)
    telegram = kind.family(root, name) if kind else Telegram(root, name, why_passed_over(title))
    for element in chain([first], stream):
        if element.tag == "Item":
            telegram.index_item(element)
    telegram.index_rest(root)
    return telegram
