from dataclasses import replace

import pytest
from lxml import etree

from bot.domain.state.bulletins import Act
from bot.drafts import Outlet
from bot.drafts.worst_case import every_bulletin
from tests.drafts.samples import BEFORE, HEGURI, SLOPES, TSUNAMI, bulletin, earlier, in_force, texts


def alert(about):
    return etree.fromstring(texts("tateyama", about)[Outlet.CAP].encode())


def values(root, name):
    return [element.text for element in root.iter(f"{{*}}{name}")]


def test_every_kind_of_alert_validates(shared):
    schema = etree.XMLSchema(file=str(shared / "cap" / "CAP-v1.2.xsd"))
    for threat in (HEGURI, TSUNAMI):
        for about in every_bulletin(threat, ("那古", "北条")):
            schema.assertValid(alert(about))
            others = in_force(threat, 4, "館山", number=1)
            schema.assertValid(alert(replace(about, drill=True, reason="<誤り>", others=others)))


@pytest.mark.parametrize(
    ("act", "kind"),
    [(Act.ISSUE, "Update"), (Act.CORRECT, "Update"), (Act.LIFT, "Cancel"), (Act.WITHDRAW, "Cancel")],
)
def test_a_later_alert_references_the_earlier_one(act, kind):
    first = alert(bulletin(SLOPES, 3, "那古", id=3, time=BEFORE.replace(microsecond=5)))
    later = alert(bulletin(SLOPES, 4, "那古", act, earlier=earlier(3, "那古")))
    assert (values(first, "msgType"), values(later, "msgType")) == (["Alert"], [kind])
    assert values(first, "sent") == ["2026-07-06T19:05:00+09:00"]
    assert values(later, "references") == [
        ",".join(values(first, n)[0] for n in ("sender", "identifier", "sent"))
    ]


def test_lifting_part_of_an_order_does_not_cancel_the_rest():
    rest = in_force(SLOPES, 4, "船形", number=3)
    root = alert(bulletin(SLOPES, 4, "那古", Act.LIFT, earlier=earlier(4, "那古"), others=rest))
    assert values(root, "msgType") == ["Update"]
    assert values(root, "responseType") == ["AllClear", "Evacuate"]
    assert values(root, "areaDesc") == ["那古地区", "船形地区"]


def test_a_drill_or_a_preview_is_never_actual():
    roots = [alert(bulletin(SLOPES, 4, "那古", **rest)) for rest in ({}, {"drill": True}, {"id": 0})]
    assert [values(root, "status")[0] for root in roots] == ["Actual", "Exercise", "Draft"]
    assert len({values(root, "identifier")[0] for root in roots}) == 3
