"""The outlets, and a text for one of them."""

from dataclasses import dataclass
from enum import StrEnum


class Outlet(StrEnum):
    RADIO = "radio"
    MOBILE_TITLE = "mobile_title"
    MOBILE_BODY = "mobile_body"
    MAIL = "mail"
    SNS = "sns"
    EASY_JAPANESE = "easy_japanese"
    ENGLISH = "english"
    CAP = "cap"
    PREFECTURE = "prefecture"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Outlet.RADIO: "防災行政無線",
    Outlet.MOBILE_TITLE: "緊急速報メール（件名）",
    Outlet.MOBILE_BODY: "緊急速報メール（本文）",
    Outlet.MAIL: "登録制メール・ホームページ",
    Outlet.SNS: "SNS",
    Outlet.EASY_JAPANESE: "やさしい日本語",
    Outlet.ENGLISH: "英語",
    Outlet.CAP: "CAP",
    Outlet.PREFECTURE: "都道府県への報告",
}
MOBILE = (Outlet.MOBILE_TITLE, Outlet.MOBILE_BODY)
SPLITTABLE = (Outlet.MOBILE_BODY, Outlet.SNS)
DRILL_MARK = "【訓練】"


@dataclass(frozen=True, slots=True)
class Draft:
    outlet: Outlet
    parts: tuple[str, ...]
    """Numbered messages, where one would be too long."""
    remarks: tuple[str, ...] = ()
    """For staff: its length, and whatever was shortened or left out."""

    @property
    def text(self) -> str:
        return "\n\n".join(self.parts)
