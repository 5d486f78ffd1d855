import re
from datetime import UTC

import pytest

from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.state.bulletins import Act
from bot.drafts import Outlet
from tests.drafts.samples import (
    HEGURI,
    JAPANESE,
    KUROSE,
    NOW,
    SLOPES,
    SURGE,
    TSUNAMI,
    bulletin,
    changed,
    drafts,
    earlier,
    in_force,
    pack,
    texts,
)


def test_districts_of_the_river_that_were_not_approved_appear_nowhere():
    said = texts("kure", bulletin(KUROSE, 4, "広"))
    assert not any("阿賀" in text or "Aga" in text for text in said.values())
    assert "広大新開1～3丁目" in said[Outlet.MAIL] and "Hiro" in said[Outlet.ENGLISH]


def test_the_counts_come_from_the_approved_districts():
    report = texts("tateyama", bulletin(SLOPES, 4, "船形 富崎"))[Outlet.PREFECTURE]
    assert "合計：1,883世帯、3,589人" in report  # 1,465 + 418 and 2,870 + 719
    assert "富崎（とみさき）：418世帯、719人" in report


@pytest.mark.parametrize(("town", "districts"), [("kure", "天応"), ("tateyama", "船形 旧町")])
def test_a_count_that_the_pack_lacks_is_said_to_be_lacking(town, districts):
    report = texts(town, bulletin(SLOPES, 4, districts))[Outlet.PREFECTURE]
    assert "合計：世帯数は未登録、人数は未登録" in report


@pytest.mark.parametrize("case", [Case.EXPECTED, Case.DAM, Case.OCCURRED])
def test_no_text_says_that_the_river_has_overflowed_without_a_report(case):
    for text in texts("kure", bulletin(KUROSE, 5, "広", case=case)).values():
        assert not re.search("発生|氾濫しました|既に|すでに|おきました|has flooded|Observed|警報", text)


def test_a_reported_landslide_is_placed_only_where_it_was_reported():
    said = texts("kure", bulletin(SLOPES, 5, "天応 吉浦", case=Case.OCCURRED, occurred_in=("天応",)))
    for outlet in JAPANESE:
        assert re.search("^天応地区で土砂災害が発生しました", said[outlet], re.M)
    assert "reported in Tenno." in said[Outlet.ENGLISH]


def test_every_line_of_a_drill_says_so():
    for text in texts("tateyama", bulletin(HEGURI, 5, "那古 北条", drill=True)).values():
        assert all("訓練" in line for line in text.splitlines())


def test_each_level_and_hazard_has_its_own_text():
    threats = [Threat(hazard) for hazard in Hazard if hazard is not Hazard.TSUNAMI]
    every = [texts("tateyama", bulletin(threat, level, "那古")) for threat in threats for level in (3, 4, 5)]
    for outlet in (*JAPANESE, Outlet.EASY_JAPANESE, Outlet.ENGLISH):
        assert len({said[outlet] for said in every}) == 15
    for said, level in zip(every, (3, 4, 5) * 5, strict=True):
        radio = said[Outlet.RADIO]
        assert {*re.findall(r"レベル(\d)", radio)} == {str(level)}
        assert ["高齢の方" in radio, "全員" in radio, "命の危険" in radio] == [level == n for n in (3, 4, 5)]


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        (Case.TSUNAMI_MAJOR, {"大津波警報"}),
        (Case.TSUNAMI_WARNING, {"津波警報"}),
        (Case.TSUNAMI_ADVISORY, {"津波注意報"}),
        (Case.SHAKING, set()),
        (Case.DISTANT, set()),
    ],
)
def test_a_tsunami_order_names_only_the_warning_in_force_and_no_level(case, warning):
    said = texts("kure", bulletin(TSUNAMI, 4, "広", case=case, others=in_force(SLOPES, 3, "広")))
    assert not any(re.search("レベル|[Ll]evel|自宅|建物", text) for text in said.values())
    for outlet in JAPANESE:
        assert {*re.findall("大?津波(?:警報|注意報)", said[outlet])} == warning


def test_staying_home_is_offered_only_where_no_slope_can_fall():
    town = changed("tateyama", voice=pack("kure").voice)
    assert "自宅にとどまる" in texts(town, bulletin(HEGURI, 4, "北条"))[Outlet.MAIL]
    for districts in ("北条 那古", "旧町"):
        assert not any("自宅" in text for text in texts(town, bulletin(HEGURI, 4, districts)).values())


@pytest.mark.parametrize(("threat", "level"), [(SLOPES, 3), (KUROSE, 4), (SURGE, 5), (TSUNAMI, 4)])
def test_the_advice_speaks_of_the_night_and_the_gale(threat, level):
    calm, wild = (texts("kure", bulletin(threat, level, "広", dark=on, gale=on)) for on in (False, True))
    for outlet in JAPANESE:
        assert "夜間" in wild[outlet] and "暴風" in wild[outlet]
        assert not re.search("夜間|暴風", calm[outlet])


def test_nobody_is_told_to_leave_before_dark_once_it_is_dark():
    day, night = (texts("kure", bulletin(SLOPES, 3, "広", case=Case.NIGHT, dark=on)) for on in (False, True))
    assert "暗くなる前" in day[Outlet.RADIO]
    assert not any(re.search("暗くなる前|before dark|くらく なる", text) for text in night.values())


def test_a_second_hazard_is_added_danger_and_does_not_soften_the_first():
    said = texts("kure", bulletin(KUROSE, 3, "広", others=in_force(SLOPES, 4, "広")))
    assert "新たな危険" in said[Outlet.MAIL]
    assert all("土砂災害の避難指示も" in said[o] and "避難に備え" not in said[o] for o in JAPANESE)
    apart = texts("kure", bulletin(KUROSE, 3, "広", others=in_force(SLOPES, 4, "天応")))[Outlet.MAIL]
    assert "新たな危険" not in apart and "天応" not in apart


@pytest.mark.parametrize(("act", "word"), [(Act.SUPPLEMENT, "続報"), (Act.ADVANCE, "可能性")])
def test_a_supplement_or_an_advance_notice_is_not_worded_as_an_order(act, word):
    said = texts("kure", bulletin(SLOPES, 4, "広", act))
    assert all(word in said[outlet] and "発令しました" not in said[outlet] for outlet in JAPANESE)


def test_a_lifting_says_what_ends_and_what_goes_on():
    others = in_force(KUROSE, 4, "広") + in_force(SLOPES, 4, "天応")
    said = texts("kure", bulletin(SLOPES, 4, "広", Act.LIFT, earlier=earlier(4, "広"), others=others))
    for outlet in JAPANESE:
        staying, ending = said[outlet].split("解除するのは、")
        assert "天応地区の土砂災害警戒区域、広地区の黒瀬川沿いは、まだ危険です" in staying
        assert re.match("広地区の土砂災害警戒区域に出していた、.*避難指示だけです", ending)
    assert said[Outlet.MOBILE_TITLE] == "避難情報は継続（一部解除）"


def test_lifting_a_lesser_flood_order_is_no_all_clear_while_a_river_is_still_ordered_out():
    lifting = bulletin(Threat(Hazard.FLOOD), 3, "広", Act.LIFT, others=in_force(KUROSE, 4, "広"))
    radio = texts("kure", lifting)[Outlet.RADIO]
    assert "おそれが小さく" not in radio
    assert radio.endswith("広地区の黒瀬川沿いでは、避難を続けてください。")


def test_a_lifting_ends_on_who_must_stay_away():
    others = in_force(SLOPES, 5, "中央") + in_force(Threat(Hazard.FLOOD, "堺川"), 3, "中央")
    lifting = bulletin(Threat(Hazard.FLOOD, "二河川"), 4, "中央", Act.LIFT, others=others)
    radio = texts("kure", lifting)[Outlet.RADIO]
    assert radio.endswith("中央地区の土砂災害警戒区域と堺川沿いでは、避難を続けてください。")


def test_a_river_lifted_in_one_district_is_not_said_to_go_on_there():
    niko = Threat(Hazard.FLOOD, "二河川")
    others = in_force(niko, 4, "中央") + in_force(Threat(Hazard.FLOOD, "平谷川"), 4, "昭和")
    said = texts("kure", bulletin(niko, 4, "昭和", Act.LIFT, others=others))
    for outlet in JAPANESE:
        assert "中央地区の二河川沿い、昭和地区の平谷川沿いは、まだ危険" in said[outlet]
        assert "解除するのは、昭和地区の二河川沿いに" in said[outlet]


def test_going_down_from_five_to_four_is_no_all_clear():
    said = texts("kure", bulletin(SLOPES, 4, "広", Act.LOWER, earlier=earlier(5, "広")))
    assert all("避難を続けて" in said[outlet] and "解除" not in said[outlet] for outlet in JAPANESE)


def test_a_correction_says_what_was_wrong_and_a_withdrawal_is_no_lifting():
    wrong = {"earlier": earlier(3, "阿賀"), "reason": "入力の誤り"}
    mail = texts("kure", bulletin(SLOPES, 4, "広", Act.CORRECT, **wrong))[Outlet.MAIL]
    assert re.search("阿賀地区に出した、警戒レベル3.*正しくは.*警戒レベル4.*対象：広地区", mail, re.S)
    said = texts("kure", bulletin(SLOPES, 3, "阿賀", Act.WITHDRAW, **wrong))
    assert all("取り消" in said[outlet] and "解除" not in said[outlet] for outlet in JAPANESE)
    assert "理由：入力の誤り" in said[Outlet.PREFECTURE]


def test_the_weekday_is_written_in_mail_but_not_spoken_and_the_time_is_japans():
    said = texts("tateyama", bulletin(SLOPES, 4, "那古", time=NOW.astimezone(UTC)))
    assert said[Outlet.RADIO].startswith("こちらは、ぼうさいたてやまです。\n7月6日、午後9時5分")
    assert "7月6日（月）21時05分" in said[Outlet.MAIL]


def test_the_radio_repeats_the_order_and_says_how_long_it_takes():
    radio = drafts("obanazawa", bulletin(SLOPES, 4, "全域", shelters=("中央公民館",)))[Outlet.RADIO]
    assert radio.text.count("市内全域") == radio.text.count("警戒レベル4") == 2
    assert "避難指示、避難指示" in radio.text and "中央公民館" in radio.text
    assert re.fullmatch(r"読み上げ 約\d+秒", radio.remarks[0])


def test_nobody_is_sent_to_a_shelter_that_is_unsafe_from_the_hazard():
    unsafe = next(s.name for s in pack("kure").shelters if s.hazards and Hazard.LANDSLIDE not in s.hazards)
    made = drafts("kure", bulletin(SLOPES, 4, "広", shelters=(unsafe,)))
    assert not any(unsafe in each.text for each in made.values())
    assert unsafe in made[Outlet.MAIL].remarks[0]


def test_an_order_for_a_district_with_no_zone_still_addresses_somebody():
    assert (
        "北条地区の土砂災害のおそれがある区域" in texts("tateyama", bulletin(SLOPES, 4, "北条"))[Outlet.RADIO]
    )


def test_a_district_and_river_that_the_pack_has_dropped_can_still_be_lifted():
    said = texts("kure", bulletin(Threat(Hazard.FLOOD, "旧川"), 4, "旧町", Act.LIFT))
    assert all("旧町" in text and "旧川" in text for o, text in said.items() if o is not Outlet.MOBILE_TITLE)


@pytest.mark.parametrize(("name", "words"), [("coast_road", "通行止めにします"), ("coast_road_open", "解除")])
def test_the_coast_road_is_announced_with_no_order(name, words):
    said = texts("tateyama", bulletin(SURGE, 3, "", Act.PROMPT, template=name))
    assert [*said] == [Outlet.RADIO, Outlet.MAIL, Outlet.SNS]
    assert all(words in text and "避難" not in text for text in said.values())
