"""How a municipality speaks to its residents, as a pack describes it."""

from pydantic import Field

from bot.domain.hazards import Hazard
from bot.domain.pack.schema import Name, Table


class Voice(Table):
    call_sign: str = ""
    """How the town names itself on the air. By default its name."""
    district_suffix: str = "地区"
    zones: dict[Hazard, Name] = Field(default_factory=dict)
    """What the town calls the ground that an order is for, where not the usual name."""
    opening: str = "緊急放送"
    """Called twice before the call sign, when people must act."""
    calls_order: bool = False
    """The order's name is called twice after the call sign."""
    announces_time: bool = False
    weekday_in_mail: bool = False
    offers_staying_home: bool = False
    """To those whom the hazard map shows safe from water. Never where a slope could fall."""
    belongings: str = ""
    """What to bring to a shelter."""
    shelter_guide: str = ""
    """Where residents find the open shelters. By default the town's website."""
    outlets: tuple[Name, ...] = ("防災行政無線", "緊急速報メール", "登録制メール", "ホームページ", "SNS")
    """The checklist under each order: the outlets, then the bodies to be told."""
    bodies: tuple[Name, ...] = ("都道府県",)
    mobile_title_limit: int = Field(default=15, ge=12)
    mobile_limit: int = Field(default=200, ge=150)
    """Title and body of a 緊急速報メール together."""
