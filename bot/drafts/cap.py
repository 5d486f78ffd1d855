"""The bulletin as a CAP 1.2 alert."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial
from xml.etree import ElementTree

from bot.domain.hazards import Case, Hazard, order_name
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.state.outlets import DRILL_MARK
from bot.domain.times import JST
from bot.drafts.counts import identifier, total
from bot.drafts.names import Names
from bot.drafts.variables import Variables, one_line

_NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
_BY_LEVEL = {
    3: ("Evacuate", "Expected", "Moderate", "Possible"),
    4: ("Evacuate", "Immediate", "Severe", "Likely"),
    5: ("Shelter", "Immediate", "Extreme", "Likely"),
}
_BY_ACT = {
    Act.LIFT: ("AllClear", "Past", "Minor", "Unlikely"),
    Act.WITHDRAW: ("None", "Past", "Unknown", "Unknown"),
    Act.ADVANCE: ("Prepare", "Future", "Moderate", "Possible"),
}

Field = tuple[str, "str | Sequence[Field]"]


def alert(names: Names, bulletin: Bulletin, said: Variables) -> str:
    pack, drill, sender = names.pack, bulletin.drill, f"jp.municipality.{names.pack.code}"
    mark, remaining = DRILL_MARK if drill else "", _remaining(bulletin)
    references = (f"{sender},{identifier(pack, r, drill)},{_stamp(r.time)}" for r in bulletin.earlier)

    def words(*keys: str) -> str:
        text = "".join(str(said[key]) for key in keys)
        return text and mark + text

    own = [
        ("headline", words("headline")),
        ("description", words("cause", "announcement", "continuing")),
        ("instruction", words("action", "timing", "last_resort")),
    ]
    info = partial(_info, names, mark)
    fields: list[Field] = [
        ("identifier", identifier(pack, bulletin, drill)),
        ("sender", sender),
        ("sent", _stamp(bulletin.time)),
        ("status", "Exercise" if drill else "Actual" if bulletin.id else "Draft"),
        ("msgType", _message_type(bulletin, remaining)),
        ("scope", "Public"),
        ("note", words("reason") or mark),
        ("references", " ".join(references)),
        ("info", [*info(bulletin, own, indoors=said["indoors"])]),
    ]
    for order in remaining:
        headline = f"{mark}{order_name(order.threat.hazard, order.level)}（{order.threat.label}）は継続中"
        fields.append(("info", [*info(order, [("headline", headline)])]))
    root = ElementTree.Element("alert", xmlns=_NAMESPACE)
    _append(root, fields)
    return ElementTree.tostring(root, encoding="unicode")


def _remaining(bulletin: Bulletin) -> list[Order]:
    """An update supersedes all that it references, so whatever is left of those orders is stated again."""
    referenced = {reference.id for reference in bulletin.earlier}
    restored = {*bulletin.districts} if bulletin.act is Act.WITHDRAW else set()
    if bulletin.act is Act.CORRECT:
        restored = {d for wrong in bulletin.earlier for d in wrong.districts} - {*bulletin.districts}
    same = (order for order in bulletin.others if order.threat == bulletin.threat)
    return [order for order in same if order.id in referenced or restored & {*order.districts}]


def _message_type(bulletin: Bulletin, remaining: Sequence[Order]) -> str:
    if bulletin.act in (Act.LIFT, Act.WITHDRAW) and not remaining:
        return "Cancel"
    return "Update" if bulletin.earlier else "Alert"


def _info(
    names: Names, mark: str, about: Bulletin | Order, texts: Sequence[Field], indoors: bool = False
) -> Iterator[Field]:
    pack, hazard = names.pack, about.threat.hazard
    act = about.act if isinstance(about, Bulletin) else Act.ISSUE
    response, urgency, severity, certainty = _BY_ACT.get(act, _BY_LEVEL[about.level])
    if indoors:
        response = "Shelter"
    if act not in _BY_ACT and about.case in (Case.TSUNAMI_WARNING, Case.TSUNAMI_MAJOR):
        severity = "Extreme"
    if isinstance(about, Bulletin) and about.case is Case.OCCURRED and about.occurred_in:
        certainty = "Observed"
    yield "language", "ja-JP"
    yield "category", "Geo" if hazard in (Hazard.TSUNAMI, Hazard.LANDSLIDE) else "Met"
    yield "event", mark + hazard.label
    yield from (("responseType", response), ("urgency", urgency))
    yield from (("severity", severity), ("certainty", certainty))
    yield "senderName", pack.name
    yield from texts
    count = total(pack, about.threat, about.districts)
    parameters = {
        "act": act,
        "hazard": hazard,
        "river": about.threat.river,
        "level": None if hazard is Hazard.TSUNAMI or act is Act.ADVANCE else about.level,
        "households": count.households,
        "people": count.people,
    }
    for name, value in parameters.items():
        if value is not None:
            yield "parameter", [("valueName", name), ("value", str(value))]
    # No geocode: the only one at hand is the municipality's, and a receiver would alert all of it.
    for district in about.districts:
        yield "area", [("areaDesc", names.listed([district], hazard))]


def _append(parent: ElementTree.Element, fields: Sequence[Field]) -> None:
    for name, content in fields:
        if content:
            child = ElementTree.SubElement(parent, name)
            if isinstance(content, str):
                child.text = content if content.isprintable() else one_line(content)
            else:
                _append(child, content)


def _stamp(moment: datetime) -> str:
    return moment.astimezone(JST).isoformat(timespec="seconds")
