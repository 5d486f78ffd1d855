"""Japan's time zone, and periods as a pack writes them."""

import re
from datetime import UTC, datetime, time, timedelta, timezone

from bot.domain.errors import Bilingual

JST = timezone(timedelta(hours=9), "JST")
NEVER = datetime(9000, 1, 1, tzinfo=UTC).astimezone(JST)  # Times compare far faster within one zone.
SUMMARY_AT = time(8, 30)

_UNITS = {"s": "seconds", "m": "minutes", "h": "hours", "d": "days"}


def last_struck(time_of_day: time, now: datetime) -> datetime:
    """The latest moment, up to now, at which it was that time of day in Japan."""
    today = datetime.combine(now.astimezone(JST).date(), time_of_day, JST)
    return today if today <= now else today - timedelta(days=1)


def period(text: object) -> timedelta:
    """Reads "90s", "30m", "3h" or "2d"."""
    if isinstance(text, timedelta):
        return text
    match = re.fullmatch(r"\s*(\d{1,5}(?:\.\d+)?)\s*([smhd])\s*", text) if isinstance(text, str) else None
    if not match or not float(match[1]):
        raise ValueError(
            Bilingual(
                f'{text!r} is not a period. Write one such as "60s", "30m", "3h" or "2d"',
                f'「{text}」は時間の長さとして読めません。"30m"（分）、"3h"（時間）のように書いてください',
            )
        )
    return timedelta(**{_UNITS[match[2]]: float(match[1])})
