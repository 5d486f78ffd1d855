import re

import pytest

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.pack.places import District
from bot.domain.pack.voice import Voice
from bot.domain.state.bulletins import Act
from bot.drafts import Draft, Outlet, edited, objections
from tests.drafts.samples import SLOPES, TSUNAMI, bulletin, changed, drafts, everywhere, in_force, pack, texts

ORDER = bulletin(SLOPES, 4, "広")
TITLE = (Draft(Outlet.MOBILE_TITLE, ("題" * 10,)),)


def town_of(*names, kana="", **voice):
    districts = tuple(District(name=name, kana=kana, hazards=("landslide",)) for name in names)
    return changed("kure", districts=districts, voice=Voice(**voice))


def test_the_longest_list_of_districts_fits_and_keeps_the_hazard():
    made = drafts("kure", bulletin(SLOPES, 4, everywhere("kure"), dark=True))
    (body,) = made[Outlet.MOBILE_BODY].parts
    assert len(made[Outlet.MOBILE_TITLE].text + body) <= 200
    assert all(word in body for word in (*everywhere("kure"), "土砂災害", "警戒レベル4", "避難してください"))
    assert "省いた文：「土砂災害の危険が高まっています。」" in made[Outlet.MOBILE_BODY].remarks[1]


@pytest.mark.parametrize(("skipped", "words"), [(0, "町内全域"), (1, "幸町第一地区を除く町内全域")])
def test_a_list_too_long_is_shortened_only_by_what_is_exactly_true(skipped, words):
    about = bulletin(SLOPES, 5, everywhere("kimobetsu")[skipped:], dark=True)
    body = drafts("kimobetsu", about)[Outlet.MOBILE_BODY]
    assert len(body.parts) == 1 and f"地区：{words}の" in body.text
    assert f"「{words}」とまとめました" in body.remarks[1]


def test_any_other_long_list_is_split_into_numbered_messages_that_staff_can_edit():
    about = bulletin(SLOPES, 5, everywhere("kimobetsu")[4:], dark=True, drill=True)
    body = drafts("kimobetsu", about)[Outlet.MOBILE_BODY]
    assert [part[:9] for part in body.parts] == ["【訓練】(1/2)", "【訓練】(2/2)"]
    assert objections(pack("kimobetsu"), about, body.outlet, body.text) == ()
    assert edited(pack("kimobetsu"), about, body.outlet, body.text).parts == body.parts
    (objection,) = objections(pack("kimobetsu"), about, body.outlet, body.text + "あ" * 99)
    assert objection.startswith("2通目：長すぎます")


def test_a_post_holds_a_whole_order_even_when_everything_happens_at_once():
    river, others = Threat(Hazard.FLOOD, "喜茂別川"), in_force(SLOPES, 5, "大町第二")
    wild = {"dark": True, "gale": True, "drill": True, "others": others}
    post = drafts("kimobetsu", bulletin(river, 4, "大町第二", Act.CORRECT, case=Case.DAM, **wild))[Outlet.SNS]
    (text,) = post.parts
    assert "緊急放流" in text and "緊急安全確保も発令中。無理に外へ出ず" in text


def test_a_name_that_no_message_can_hold_runs_on_within_the_towns_own_limits():
    town = town_of(
        "長" * 60, "北", "南", mobile_limit=150, mobile_title_limit=12, zones={"landslide": "崖" * 60}
    )
    made = drafts(town, bulletin(SLOPES, 5, "長" * 60, dark=True, gale=True, drill=True))
    title, body = made[Outlet.MOBILE_TITLE].text, made[Outlet.MOBILE_BODY]
    assert len(title) <= 12 and all(len(title + part) <= 150 for part in body.parts)
    assert body.text.count("長") == 60 and "文の途中" in body.remarks[1]


@pytest.mark.parametrize(("name", "shown"), [("宮﨑", "宮崎"), ("第①", "第1"), ("𩸽浜", "ほっけはま")])
def test_a_district_is_spelt_for_phones_without_platform_dependent_characters(name, shown):
    made = drafts(town_of(name, kana="ほっけはま"), bulletin(SLOPES, 4, name))
    assert f"{shown}地区" in made[Outlet.MOBILE_BODY].text and name in made[Outlet.MAIL].text
    assert "機種依存文字" in made[Outlet.MOBILE_BODY].remarks[-1]


@pytest.mark.parametrize("reason", ["詳細は https://example.jp/", "0823-25-0000 へ", "①の誤り", "長" * 300])
def test_a_reason_stays_out_of_an_outlet_that_cannot_carry_it(reason):
    made = drafts("kure", bulletin(SLOPES, 4, "広", Act.WITHDRAW, reason=reason))
    assert reason in made[Outlet.MAIL].text and "理由" not in made[Outlet.MOBILE_BODY].text
    assert "理由" in made[Outlet.MOBILE_BODY].remarks[-1]


def test_a_reason_stays_text():
    said = texts("kure", bulletin(SLOPES, 4, "広", Act.WITHDRAW, reason="{{ 1+1 }}\n<b>\x00&", drill=True))
    assert "{{ 1+1 }} <b> &" in said[Outlet.MAIL] and "&lt;b&gt; &amp;" in said[Outlet.CAP]


@pytest.mark.parametrize(
    ("outlet", "text", "expected"),
    [
        (Outlet.MOBILE_BODY, "あ" * 190, ""),
        (Outlet.MOBILE_BODY, "あ" * 191, "件名と合わせて201字"),
        (Outlet.MOBILE_BODY, "7/6 21:05 水位2.50m 1～3丁目", ""),
        (Outlet.MOBILE_BODY, "ｗｗｗ．ｅｘａｍｐｌｅ．ｊｐ", "URL"),
        (Outlet.MOBILE_BODY, "電話は２５－００００", "電話番号"),
        (Outlet.MOBILE_BODY, "雨量50㎜", "機種依存文字（㎜）"),
        (Outlet.MOBILE_TITLE, "あ" * 16, "16字／上限15字"),
        (Outlet.MOBILE_TITLE, "避難\n指示", "1行"),
        (Outlet.SNS, "あ" * 140, ""),
        (Outlet.SNS, "あ" * 140 + "a", "281"),
        (Outlet.SNS, "あ" * 128 + " https://example.jp/" + "a" * 40, ""),
        (Outlet.RADIO, "避難勧告です", "廃止"),
        (Outlet.RADIO, "○○地区", "埋まって"),
        (Outlet.MAIL, " \n", "空"),
        (Outlet.CAP, "<alert/>", "修正できません"),
    ],
)
def test_an_edit_is_held_to_the_outlets_limits(outlet, text, expected):
    found = "".join(objections(pack("kure"), ORDER, outlet, text, TITLE))
    assert expected in found and bool(found) == bool(expected)


def test_a_longer_title_is_refused_when_the_body_leaves_no_room():
    body = (Draft(Outlet.MOBILE_BODY, ("あ" * 190,)),)
    assert "本文と合わせて201字" in objections(pack("kure"), ORDER, Outlet.MOBILE_TITLE, "題" * 11, body)[0]


def test_an_edit_cannot_unmark_a_drill_or_give_a_tsunami_a_level():
    about = bulletin(TSUNAMI, 4, "広", drill=True)
    found = objections(pack("kure"), about, Outlet.RADIO, "訓練です。\n警戒レベル４です。")
    assert re.search("すべての行に「訓練」.*警戒レベルを付けません", "".join(found))
