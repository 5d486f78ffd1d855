"""The outlets, what sets each apart, and a text for one of them."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

DRILL_MARK = "【訓練】"


class Medium(Enum):
    """What limits a text's length, and how that is counted."""

    SPEECH = auto()
    PHONE_TITLE = auto()
    PHONE_BODY = auto()
    POST = auto()
    PAGE = auto()  # no limit


class Audience(Enum):
    RESIDENTS = auto()
    EASY_JAPANESE_READERS = auto()
    ENGLISH_READERS = auto()
    OFFICIALS = auto()
    MACHINES = auto()


@dataclass(frozen=True, slots=True)
class Traits:
    label: str
    medium: Medium = Medium.PAGE
    audience: Audience = Audience.RESIDENTS
    carries_prompts: bool = False
    """A pack's own notice, such as a road closure, goes out on it."""
    carries_reason: bool = False
    """It gives the approver's reason for a correction or a withdrawal."""
    lists_shelters: bool = False
    """It names every open shelter, so its remarks name those that were left out as unsafe."""

    @property
    def for_people(self) -> bool:
        """Staff see it, and may edit it or write a template for it."""
        return self.audience is not Audience.MACHINES

    @property
    def spoken(self) -> bool:
        return self.medium is Medium.SPEECH

    @property
    def mobile(self) -> bool:
        """Part of a 緊急速報メール, and under the carriers' rules."""
        return self.medium in (Medium.PHONE_TITLE, Medium.PHONE_BODY)

    @property
    def splittable(self) -> bool:
        """It may go out as several numbered messages."""
        return self.medium in (Medium.PHONE_BODY, Medium.POST)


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
    def traits(self) -> Traits:
        return _TRAITS[self]

    @property
    def label(self) -> str:
        return self.traits.label


_TRAITS = {
    Outlet.RADIO: Traits("防災行政無線", Medium.SPEECH, carries_prompts=True),
    Outlet.MOBILE_TITLE: Traits("緊急速報メール（件名）", Medium.PHONE_TITLE),
    Outlet.MOBILE_BODY: Traits("緊急速報メール（本文）", Medium.PHONE_BODY, carries_reason=True),
    Outlet.MAIL: Traits(
        "登録制メール・ホームページ", carries_prompts=True, carries_reason=True, lists_shelters=True
    ),
    Outlet.SNS: Traits("SNS", Medium.POST, carries_prompts=True, carries_reason=True),
    Outlet.EASY_JAPANESE: Traits("やさしい日本語", audience=Audience.EASY_JAPANESE_READERS),
    Outlet.ENGLISH: Traits("英語", audience=Audience.ENGLISH_READERS),
    Outlet.CAP: Traits("CAP", audience=Audience.MACHINES, carries_reason=True),
    Outlet.PREFECTURE: Traits("都道府県への報告", audience=Audience.OFFICIALS, carries_reason=True),
}


@dataclass(frozen=True, slots=True)
class Draft:
    outlet: Outlet
    parts: tuple[str, ...]
    """Numbered messages, where one would be too long."""
    remarks: tuple[str, ...] = ()
    """For staff: its length, how to read its place names, and whatever was shortened or left out."""

    @property
    def text(self) -> str:
        return "\n\n".join(self.parts)
