"""Several orders, decided together, as residents hear them."""

import re
from dataclasses import replace

import pytest

from bot.domain.hazards import Case, Hazard
from bot.domain.pack.places import District
from bot.domain.state.bulletins import Act
from bot.drafts import Outlet, cap_draft, edited, objections
from tests.drafts.samples import (
    JAPANESE,
    KUROSE,
    SLOPES,
    bulletin,
    changed,
    drafts,
    earlier,
    everywhere,
    in_force,
    pack,
    river,
    texts,
    together,
)

NORO = river("野呂川")
TWO_LEVELS = together(
    bulletin(SLOPES, 4, "安浦 川尻"), bulletin(NORO, 4, "安浦"), bulletin(KUROSE, 3, "阿賀 広")
)
THREE_LEVELS = together(
    bulletin(SLOPES, 5, "天応 安浦"),
    bulletin(SLOPES, 4, "阿賀 広 川尻 音戸 倉橋"),
    bulletin(NORO, 4, "安浦"),
    bulletin(KUROSE, 3, "阿賀 広"),
)
RIVERS = [threat for threat in pack("kure").threats if threat.river]


def in_order(text, *words):
    return re.search(".*".join(words), text, re.S)


def test_the_highest_level_leads_and_each_has_its_place_and_what_to_do():
    said = texts("kure", TWO_LEVELS)
    for outlet in JAPANESE:
        assert in_order(
            said[outlet],
            "レベル4",
            "安浦",
            "全員",
            "レベル3",
            "阿賀",
            "避難に時間のかかる方",
            "避難してください",
        )
    assert in_order(said[Outlet.ENGLISH], "Level 4", "Yasuura", "Everyone", "Level 3", "Aga", "need time")
    assert in_order(
        said[Outlet.EASY_JAPANESE], "レベル4", "安浦", "みんな", "レベル3", "阿賀", "時間が かかる"
    )
    assert "警戒レベル4 避難指示" in said[Outlet.MOBILE_TITLE]


def test_a_district_is_named_once_a_level_and_the_repeat_keeps_the_zone():
    first, repeat = texts("kure", TWO_LEVELS)[Outlet.RADIO].split("繰り返します。")
    assert first.count("安浦") == 1
    assert re.search("安浦地区の土砂災害警戒区域と(野呂)?川沿い", repeat)


def test_a_level_5_on_every_river_takes_under_a_minute_and_one_mobile_message():
    about = together(*(bulletin(each, 5, pack("kure").districts_of(each)) for each in RIVERS))
    made = drafts("kure", about)
    radio = made[Outlet.RADIO]
    assert len(radio.text) <= 240 and len(made[Outlet.MOBILE_BODY].parts) == 1
    assert "天応、中央、昭和、阿賀、広、郷原、安浦、豊の各地区の川沿いは、命の危険" in radio.text
    assert "川の名前は省きました。メールには載せています。" in radio.remarks
    assert all(each.river in made[Outlet.MAIL].text for each in RIVERS)


def test_three_levels_at_once_leave_no_district_off_the_air():
    made = drafts("kure", THREE_LEVELS)
    radio = made[Outlet.RADIO].text
    assert len(radio) <= 360 and len(made[Outlet.MOBILE_BODY].parts) == 2
    assert in_order(
        radio, "レベル5", "天応地区と安浦地区", "レベル4", "阿賀、広、川尻、音戸、倉橋", "レベル3", "広地区"
    )


def test_a_broadcast_too_large_for_the_radio_says_what_it_left_out_and_phones_get_it_all():
    names = [f"第{number}町内" for number in range(100, 190)]
    town = changed("kure", districts=tuple(District(name=each, hazards=("landslide",)) for each in names))
    made = drafts(town, together(*(bulletin(SLOPES, 5 - n, names[n::3]) for n in range(3))))
    radio = made[Outlet.RADIO]
    assert len(radio.text) <= 360
    assert in_order(radio.text, "レベル5", "など30地区", "高齢者等避難", "ホームページ", "繰り返します")
    assert "一部省きました" in radio.remarks[1]
    for outlet in (Outlet.MOBILE_BODY, Outlet.MAIL):
        assert all(name in made[outlet].text for name in names)


@pytest.mark.parametrize("joint", [False, True])
def test_a_lower_order_under_level_5_sends_nobody_outdoors(joint):
    five, four = bulletin(SLOPES, 5, "安浦"), bulletin(NORO, 4, "安浦")
    about = together(five, four) if joint else replace(four, others=in_force(SLOPES, 5, "安浦"))
    said = texts("kure", about)
    for outlet in JAPANESE:
        assert "無理に外へ出ず" in said[outlet] and not re.search("避難してください|避難所", said[outlet])
    assert "evacuate" not in said[Outlet.ENGLISH] and "にげて" not in said[Outlet.EASY_JAPANESE]
    assert "<responseType>Shelter<" in said[Outlet.CAP]


def test_the_same_order_still_sends_out_a_district_that_is_not_under_level_5():
    said = texts("kure", bulletin(KUROSE, 4, "阿賀 広", others=in_force(SLOPES, 5, "広")))
    for outlet in JAPANESE:
        assert in_order(said[outlet], "阿賀地区の", "避難してください", "広地区の", "無理に外へ出ず")


def test_a_raised_level_is_called_that_and_not_a_new_danger():
    raised = [bulletin(each, 4, "安浦", earlier=earlier(3, "安浦")) for each in (SLOPES, NORO)]
    for about in (together(*raised), replace(raised[0], others=in_force(NORO, 3, "安浦"))):
        said = texts("kure", about)
        assert all("引き上げ" in said[outlet] and "新たな" not in said[outlet] for outlet in JAPANESE)
        assert "Raised to" in said[Outlet.ENGLISH] and "上げました" in said[Outlet.EASY_JAPANESE]


def test_a_supplement_among_orders_still_says_its_news():
    flooded = bulletin(NORO, 5, "安浦", Act.SUPPLEMENT, case=Case.OCCURRED, occurred_in=("安浦",))
    said = texts("kure", together(flooded, bulletin(SLOPES, 5, "川尻"), bulletin(KUROSE, 4, "広")))
    assert all("野呂川で氾濫が発生しました" in said[outlet] for outlet in JAPANESE)
    assert "The Noro River has flooded." in said[Outlet.ENGLISH]


def test_residents_hear_their_own_districts_shelters_or_else_where_to_find_them():
    opened = ("岡谷自治会館",)  # In 安浦.
    assert "岡谷自治会館" in texts("kure", bulletin(SLOPES, 4, "安浦", shelters=opened))[Outlet.RADIO]
    elsewhere = texts("kure", bulletin(SLOPES, 4, "天応", shelters=opened))
    for outlet in (Outlet.RADIO, Outlet.MOBILE_BODY):
        assert "岡谷" not in elsewhere[outlet] and "避難所は、市のホームページで" in elsewhere[outlet]


def test_a_partial_lifting_begins_with_who_must_stay_away():
    lifted = (bulletin(NORO, 4, "安浦", Act.LIFT), bulletin(KUROSE, 3, "阿賀 広", Act.LIFT))
    said = texts("kure", together(*lifted, others=in_force(SLOPES, 4, "安浦")))
    for outlet in JAPANESE:
        assert in_order(said[outlet], "安浦地区の土砂災害警戒区域は、まだ危険", "解除するのは", "だけです")
        assert "おそれが小さく" not in said[outlet]
    assert in_order(said[Outlet.ENGLISH], "still dangerous", "slopes", "Lifted only")
    assert in_order(said[Outlet.EASY_JAPANESE], "まだ あぶない", "がけ", "だけ", "おわりました")


def test_each_message_of_a_split_lifting_begins_with_all_who_must_stay_away():
    staying = "宮原 警固屋 仁方"
    slopes = bulletin(
        SLOPES, 4, [name for name in everywhere("kure") if name not in staying.split()], Act.LIFT
    )
    rivers = (bulletin(each, 4, pack("kure").districts_of(each), Act.LIFT) for each in RIVERS[1::2])
    others = (
        in_force(SLOPES, 4, staying) + in_force(KUROSE, 4, "阿賀 広") + in_force(river("中切川"), 4, "安浦")
    )
    parts = drafts("kure", together(slopes, *rivers, others=others))[Outlet.MOBILE_BODY].parts
    assert len(parts) > 1
    assert all(in_order(part, "宮原、警固屋、仁方", "まだ危険", "解除するのは") for part in parts)


def test_lifting_everything_names_each_district_once():
    about = together(bulletin(SLOPES, 4, "安浦 川尻", Act.LIFT), bulletin(NORO, 3, "安浦", Act.LIFT))
    first, _ = texts("kure", about)[Outlet.RADIO].split("繰り返します。")
    assert "川尻地区、安浦地区に出していた、土砂災害と洪水に関する避難情報を解除しました" in first


def test_orders_that_step_down_together_each_say_their_new_level():
    about = together(
        bulletin(SLOPES, 4, "安浦", Act.LOWER, earlier=earlier(5, "安浦")),
        bulletin(KUROSE, 3, "広", Act.LOWER, earlier=earlier(4, "広")),
    )
    said = texts("kure", about)
    for outlet in JAPANESE:
        assert in_order(said[outlet], "レベル4", "安浦", "まだ危険", "レベル3", "広地区", "まだ危険")
        assert "解除" not in said[outlet]


def test_the_prefecture_gets_each_order_and_a_total_that_counts_a_district_once():
    about = together(bulletin(SLOPES, 4, "船形 富崎"), bulletin(river(None), 3, "船形"))
    report = texts("tateyama", about)[Outlet.PREFECTURE]
    assert in_order(
        report, "全体の合計：1,883世帯、3,589人", "1件目", "土砂災害", "2件目", "洪水", "1,465世帯"
    )


def test_cap_stays_one_message_for_each_order():
    alerts = [cap_draft(pack("kure"), each).text for each in TWO_LEVELS.bulletins]
    assert [re.findall("<areaDesc>(.+?)地区<", each) for each in alerts] == [
        ["安浦", "川尻"],
        ["安浦"],
        ["阿賀", "広"],
    ]


def test_staff_get_the_readings_of_the_places_on_the_air_even_after_an_edit():
    assert "川尻（かわじり）、安浦（やすうら）" in drafts("kure", TWO_LEVELS)[Outlet.RADIO].remarks[-1]
    text = "対象を広げました。野呂川沿いの方は避難してください。"
    assert edited(pack("kure"), TWO_LEVELS, Outlet.RADIO, text).remarks[-1] == "読み：野呂川（のろがわ）"


def test_staff_may_speak_for_longer_and_are_told_that_it_is_long():
    assert objections(pack("kure"), TWO_LEVELS, Outlet.RADIO, "あ" * 361) == ()
    assert "90秒を超えています" in edited(pack("kure"), TWO_LEVELS, Outlet.RADIO, "あ" * 361).remarks[0]


def test_surge_on_the_whole_coast_is_not_read_out_district_by_district():
    surge = next(each for each in pack("kure").threats if each.hazard is Hazard.SURGE)
    about = together(
        bulletin(surge, 4, pack("kure").districts_of(surge)), bulletin(SLOPES, 3, everywhere("kure"))
    )
    radio = texts("kure", about)[Outlet.RADIO]
    assert in_order(radio, "沿岸全域の高潮浸水想定区域", "市内全域の土砂災害警戒区域") and "天応" not in radio
