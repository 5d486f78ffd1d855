import re
import unicodedata
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.state.bulletins import Act, Order
from bot.drafts import Outlet
from bot.drafts.worst_case import every_bulletin
from bot.files.packs import bundled_packs
from tests.drafts.samples import BEFORE, JAPANESE, bulletin, drafts, everywhere, pack, together

NAMES = {3: "高齢者等避難", 4: "避難指示", 5: "緊急安全確保"}
KINDS = [
    (town, hazard, level)
    for town in bundled_packs()
    for hazard in dict.fromkeys(threat.hazard for threat in pack(town).threats)
    for level in ((4,) if hazard is Hazard.TSUNAMI else (3, 4, 5))
]


@st.composite
def bulletins(draw, town, hazard, level):
    names, threats = everywhere(town), pack(town).threats

    def some():
        shuffled = draw(st.permutations(names))
        return pack(town).in_order(shuffled[draw(st.integers(0, len(names) - 1)) :])

    threat = draw(st.sampled_from([Threat(hazard), *(t for t in threats if t.hazard is hazard)]))
    plain = draw(st.sampled_from([b for b in every_bulletin(threat, some()) if b.level == level]))
    others = draw(st.lists(st.sampled_from([t for t in threats if t != threat]), max_size=3, unique=True))
    return replace(
        plain,
        others=tuple(Order(9, other, 4, plain.districts, BEFORE) for other in others),
        dark=draw(st.booleans()),
        gale=draw(st.booleans()),
        drill=draw(st.booleans()),
    )


def named_in(town, text):
    """The districts that a resident would understand to be meant."""
    names = everywhere(town)
    if found := re.search(r"([^：\n]+)を除く[市町]内全域", text):
        return {*names} - named_in(town, found[1])
    if re.search("[市町]内全域|沿岸部", text):
        return {*names}
    if "沿岸全域" in text:
        return {*pack(town).districts_of(Threat(Hazard.SURGE))}
    words = re.split(
        r"の各地区|地区|[、。：\s】]|の(?=土砂|洪水|浸水|高潮)", text.replace("地区と", "地区、")
    )
    return {*words} & {*names}


@pytest.mark.parametrize(("town", "hazard", "level"), KINDS)
@settings(max_examples=4)
@given(data=st.data())
def test_every_draft_keeps_its_limits_and_names_exactly_the_approved_districts(town, hazard, level, data):
    about = data.draw(bulletins(town, hazard, level))
    made = drafts(town, about)
    assert [*made] == [*Outlet]
    title = made[Outlet.MOBILE_TITLE].text
    assert len(title) <= 15
    for part in made[Outlet.MOBILE_BODY].parts:
        assert len(title + part) <= 200
        assert (title + part).encode("shift_jis")
    for part in made[Outlet.SNS].parts:
        assert sum(1 if each.isascii() else 2 for each in part) <= 280
    for outlet in JAPANESE:
        assert named_in(town, made[outlet].text) == {*about.districts}
        for part in made[outlet].parts:
            assert NAMES[level] in part and hazard.label in part
            assert hazard is Hazard.TSUNAMI or f"警戒レベル{level}" in part
            if about.act is Act.ISSUE:
                assert re.search("避難してください|安全を確保してください", part)
    for each in made.values():
        text = unicodedata.normalize("NFKC", each.text)
        assert text and not re.search(
            r"[{}○〇]|>None<(?!/responseType)|None(?!<)|、、|。。|^\?|:$", text, re.M
        )
        assert not re.search(r"避難勧告|避難準備|避難指示\(緊急\)|災害発生情報", text)
        assert not any("標準の文面" in remark or "文の途中" in remark for remark in each.remarks)
        assert all(("訓練" in line) == about.drill for part in each.parts for line in part.splitlines())
        assert hazard is not Hazard.TSUNAMI or not re.search("レベル|[Ll]evel", text)
        assert about.case is Case.OCCURRED or not re.search("発生|おきました|has flooded|reported", text)


@st.composite
def broadcasts(draw, town, act):
    """Each threat's districts are shared at random among the broadcast's levels and the orders in force."""
    chosen = draw(st.lists(st.sampled_from(pack(town).threats), min_size=2, unique=True))
    levels = (4, 3) if act is Act.LOWER else (5, 4, 3)
    bulletins, others = [bulletin(Threat(Hazard.WIND), 3, everywhere(town)[:1], act)], []
    for threat in (each for each in chosen if each.hazard not in (Hazard.TSUNAMI, Hazard.WIND)):
        roles = {
            name: draw(st.sampled_from([*levels, "in force"])) for name in pack(town).districts_of(threat)
        }
        for role in dict.fromkeys(roles.values()):
            districts = tuple(name for name in roles if roles[name] == role)
            if role == "in force":
                others.append(Order(1, threat, draw(st.integers(3, 5)), districts, BEFORE))
            else:
                bulletins.append(bulletin(threat, role, districts, act))
    shared = {"others": tuple(others), "dark": draw(st.booleans()), "drill": draw(st.booleans())}
    return together(*sorted(bulletins, key=lambda each: -each.level), **shared)


@pytest.mark.parametrize("act", [Act.ISSUE, Act.LIFT, Act.LOWER])
@pytest.mark.parametrize("town", ["kure", "tateyama", "kimobetsu"])
@settings(max_examples=6)
@given(data=st.data())
def test_a_broadcast_of_any_size_keeps_its_limits_and_phones_miss_no_district(town, act, data):
    about = data.draw(broadcasts(town, act))
    made = drafts(town, about)
    title, radio, body = made[Outlet.MOBILE_TITLE].text, made[Outlet.RADIO].text, made[Outlet.MOBILE_BODY]
    assert len(radio) <= 360 and "繰り返します" in radio
    assert len(title) <= 15 and all(len(title + part) <= 200 for part in body.parts)
    assert [each for each in made.values() if re.search("途中|標準の文面", "".join(each.remarks))] == []
    assert "全域" in body.text or all(
        name in body.text for each in about.bulletins for name in each.districts
    )
    if act is Act.LIFT and about.lead.others:
        assert all(re.match("[^解]+まだ危険", text) for text in (radio, *body.parts))
    elif act is not Act.LIFT:
        assert re.search(r"レベル(\d)", radio)[1] == str(about.lead.level)
        assert all(NAMES[each.level] in radio for each in about.bulletins)
