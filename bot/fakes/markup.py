"""The parts that JMA's XML is made of, for constructing telegrams."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import TypedDict
from xml.sax.saxutils import escape

from bot.domain.times import JST

NATIONWIDE = "010000"
Amount = Decimal | str | int | None
_NAMESPACE = "http://xml.kishou.go.jp/jmaxml1/"


@dataclass(frozen=True, slots=True)
class Constructed:
    data: bytes
    code: str
    office: str
    sent: datetime

    @property
    def name(self) -> str:
        return f"{self.sent.astimezone(UTC):%Y%m%d%H%M%S}_0_{self.code}_{self.office}.xml"


class Options(TypedDict, total=False):
    sent: datetime
    drill: bool
    correction: bool
    cancel: bool


def enveloped(
    code: str,
    office: str,
    title: str,
    time: datetime,
    body: str,
    options: Options,
    heading: str = "",
    event: str = "",
    information: str = "",
) -> Constructed:
    sent, cancel = options.get("sent", time), options.get("cancel")
    control = (
        x("Title", title),
        x("DateTime", f"{sent.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"),
        x("Status", "訓練" if options.get("drill") else "通常"),
        x("EditorialOffice", "架空"),
        x("PublishingOffice", "架空"),
    )
    head = (
        x("Title", escape(heading or title)),
        x("ReportDateTime", iso(time)),
        x("TargetDateTime", iso(time)),
        x("EventID", escape(event)),
        x("InfoType", "取消" if cancel else "訂正" if options.get("correction") else "発表"),
        x("Serial"),
        x("InfoKind", title),
        x("InfoKindVersion", "1.0_0"),
        x("Headline", x("Text", "架空の電文です。"), "" if cancel else information),
    )
    field = "seismology1" if code.startswith(("VTSE", "VXSE")) else "meteorology1"
    report = x(
        "Report",
        x("Control", *control),
        x("Head", *head, xmlns=f"{_NAMESPACE}informationBasis1/"),
        x("Body", "" if cancel else body, xmlns=f"{_NAMESPACE}body/{field}/"),
        **{"xmlns": _NAMESPACE, "xmlns:jmx_eb": f"{_NAMESPACE}elementBasis1/"},
    )
    return Constructed(f'<?xml version="1.0" encoding="UTF-8"?>\n{report}\n'.encode(), code, office, sent)


def x(tag: str, /, *children: object, **attributes: object) -> str:
    """Writes an XML element. Its children must be XML already, and are not escaped."""
    written = "".join(f' {name}="{value}"' for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(str(child) for child in children if child is not None)}</{tag}>"


def iso(time: datetime) -> str:
    return time.astimezone(JST).isoformat(timespec="seconds")


def area_of(code: str) -> str:
    return x("Area", x("Name"), x("Code", code))


def property_of(subject: str, part: str) -> str:
    return x("Property", x("Type", subject), part)


def headline_item(subject: str, kind: str, areas: Iterable[str]) -> str:
    return x(
        "Information", x("Item", x("Kind", kind), x("Areas", *map(area_of, areas), codeType="")), type=subject
    )


def by_slot(tag: str, amounts: Sequence[Amount], **attributes: str) -> str:
    return "".join(
        x(f"jmx_eb:{tag}", amount, refID=slot, **attributes) for slot, amount in enumerate(amounts, 1)
    )


def time_series(subject: str, start: datetime, hours: int, slots: int, items: Iterable[str]) -> str:
    # A river's hourly values are instants.
    duration = x("Duration", f"PT{hours}H") if hours > 1 else ""
    defines = (
        x("TimeDefine", x("DateTime", iso(start + timedelta(hours=hours * slot))), duration, timeId=slot + 1)
        for slot in range(slots)
    )
    return x("MeteorologicalInfos", x("TimeSeriesInfo", x("TimeDefines", *defines), *items), type=subject)
