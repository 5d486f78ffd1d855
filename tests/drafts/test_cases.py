"""The wording for particular dangers, and for a town that has not drawn its districts."""

import re
from datetime import timedelta

import pytest

from bot.domain.hazards import TSUNAMI_CASES, Case, Hazard, Threat
from bot.domain.pack.places import District
from bot.domain.state.bulletins import Act
from bot.drafts import Outlet
from bot.drafts.spelling import latin
from tests.drafts.samples import (
    JAPANESE,
    KUROSE,
    NOW,
    SLOPES,
    TSUNAMI,
    bulletin,
    changed,
    drafts,
    earlier,
    everywhere,
    texts,
)


@pytest.mark.parametrize("town", ["national", "kure"])
@pytest.mark.parametrize("act", [Act.ISSUE, Act.SUPPLEMENT, Act.LIFT, Act.WITHDRAW, Act.ADVANCE])
def test_no_tsunami_text_addresses_the_whole_town(town, act):
    for case in TSUNAMI_CASES:
        for text in texts(town, bulletin(TSUNAMI, 4, everywhere(town), act, case=case)).values():
            assert not re.search("全域|ぜんぶ|all areas", text)


def test_a_tsunami_advisory_addresses_the_sea_and_the_shore():
    said = texts("national", bulletin(TSUNAMI, 4, "全域", case=Case.TSUNAMI_ADVISORY))
    assert all("海の中や海岸付近" in said[outlet] and "海から上がり" in said[outlet] for outlet in JAPANESE)
    assert "in the sea and on the shore" in said[Outlet.ENGLISH] and "海の 中" in said[Outlet.EASY_JAPANESE]
    assert "今すぐ逃げて" not in said[Outlet.RADIO]  # It would be heard inland, before any place.


def test_a_tsunami_warning_says_to_run_before_it_lists_districts():
    radio = texts("kure", bulletin(TSUNAMI, 4, "阿賀 広", case=Case.TSUNAMI_WARNING))[Outlet.RADIO]
    assert re.search("今すぐ逃げてください。\n阿賀地区と広地区の津波浸水想定区域", radio)


def test_a_distant_tsunami_may_call_the_elderly_first_with_no_level_number():
    said = texts("kure", bulletin(TSUNAMI, 3, "広", case=Case.DISTANT))
    assert not any(re.search("レベル|[Ll]evel", text) for text in said.values())
    for outlet in JAPANESE:
        assert "高齢者等避難" in said[outlet] and "避難に時間のかかる方は" in said[outlet]


@pytest.mark.parametrize("ordinary", [False, True])
def test_a_dam_release_is_called_an_emergency_only_if_it_was_reported_as_one(ordinary):
    said = texts("kure", bulletin(KUROSE, 3, "広", case=Case.DAM, ordinary_release=ordinary))
    for outlet in (*JAPANESE, Outlet.CAP, Outlet.PREFECTURE):
        assert "放流" in said[outlet] and ("緊急放流" in said[outlet]) != ordinary
    assert ("emergency release" in said[Outlet.ENGLISH]) != ordinary


@pytest.mark.parametrize(("hours", "words"), [(3, "15時00分から"), (15, "7月7日3時00分から")])
def test_a_dam_release_is_given_its_start(hours, words):
    noon = NOW.replace(hour=12, minute=0)
    about = bulletin(KUROSE, 4, "広", case=Case.DAM, time=noon, starts=noon + timedelta(hours=hours))
    said = texts("kure", about)
    assert all(words in said[outlet] for outlet in (*JAPANESE, Outlet.EASY_JAPANESE))
    assert f"{(12 + hours) % 24:02}:00 JST" in said[Outlet.ENGLISH]


def test_a_confirmed_overflow_is_the_first_thing_that_its_supplement_says():
    about = bulletin(KUROSE, 5, "阿賀 広", Act.SUPPLEMENT, case=Case.OCCURRED, occurred_in=("阿賀", "広"))
    said = texts("kure", about)
    for outlet in JAPANESE:
        assert re.search("黒瀬川で氾濫が発生しました.*命の危険", said[outlet], re.S)
        assert "おかしくない" not in said[outlet]


def test_wind_sends_people_to_a_sturdy_building_and_never_upstairs():
    wind = Threat(Hazard.WIND)
    three, five = (texts("kure", bulletin(wind, level, "広")) for level in (3, 5))
    for outlet in JAPANESE:
        assert "頑丈な建物" in three[outlet] and "窓から離れた部屋" in five[outlet]
        assert "高い所" not in three[outlet] + five[outlet]
    assert "暴風のおそれが小さく" in texts("kure", bulletin(wind, 3, "広", Act.LIFT))[Outlet.RADIO]


def test_going_down_from_four_to_three_keeps_the_elderly_away():
    said = texts("kure", bulletin(KUROSE, 3, "広", Act.LOWER, earlier=earlier(4, "広")))
    for outlet in JAPANESE:
        assert re.search("高齢者等避難.*に切り替え.*時間のかかる方は、避難を続けて", said[outlet], re.S)
    assert "避難指示から切り替え" in said[Outlet.PREFECTURE]


def test_english_spells_a_ward_from_its_kana():
    ward = District(name="広島市安佐南区", kana="ひろしましあさみなみく", hazards=("landslide",))
    town = changed("national", name="広島市", kana="ひろしまし", english="", districts=(ward,))
    english = drafts(town, bulletin(SLOPES, 4, ward.name))[Outlet.ENGLISH]
    assert english.text.isascii() and not english.remarks
    assert english.text.startswith("Hiroshima City") and "Areas: Asaminami Ward" in english.text


def test_staff_are_told_of_a_name_that_english_has_to_leave_in_kanji():
    town = changed("kure", districts=(District(name="北", hazards=("landslide",)),))
    assert drafts(town, bulletin(SLOPES, 4, "北"))[Outlet.ENGLISH].remarks[0].endswith("名前：北")


@pytest.mark.parametrize(
    ("kana", "spelt"),
    [
        ("おおさと", "Osato"),
        ("チュウオウ", "Chuo"),
        ("はっちょうぼり", "Hatchobori"),
        ("やすうら", "Yasuura"),
    ],
)
def test_latin_letters_are_those_of_road_signs(kana, spelt):
    assert latin(kana) == spelt
