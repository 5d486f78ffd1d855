"""Telegrams go through the reader to the real desk, and these are the notices that staff get."""

import pytest

from bot import phrases
from bot.desk.replay import replay
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.state.events import Happening
from bot.domain.state.proposals import Topic
from bot.fakes import telegrams as made
from bot.files.packs import load_pack
from bot.sources.jma.telegrams import Standing, read_telegram
from bot.sources.recordings import read_files
from tests.sources.jma.telegrams import towns
from tests.town import CRITERIA, Night, at, town

PACK = town().pack
AREA = "990001000100"
WITH_RIVER = towns.town(PACK.code)
"""Makes the telegrams of a river, 本川, for which PACK has no forecast area."""


class Listening(Night):
    def __init__(self, rulebook=None, path=None):
        super().__init__(rulebook or town(), path)
        self.standing = Standing([self.desk.pack])

    def hears(self, *telegrams):
        for constructed in telegrams:
            self.waits_until(constructed.sent)
            for delivery in self.standing.take([read_telegram(constructed.data, constructed.name)], self.now):
                self.desk.take(delivery.readings)
        return self

    def told(self, topic=Topic.JMA):
        noticed = (event for event in self.events(Happening.NOTICED) if event.notice.topic is topic)
        return [f"{event.time:%H:%M} {phrases.notice(event.notice)}" for event in noticed]


def tsunami(clock, level, **options):
    return made.tsunami(PACK, at(clock), level, **options)


def river(clock, level, **options):
    return made.river(WITH_RIVER, at(clock), "本川", level, **options)


@pytest.mark.parametrize("approved", [False, True])
def test_a_cancelled_tsunami_advisory_is_told_at_once_and_only_once(approved):
    night = Listening().hears(tsunami("09:00", "advisory"))
    if approved:
        night.approve_all()
    night.hears(tsunami("09:05", "advisory", cancel=True), tsunami("09:05", "advisory", cancel=True))
    night.waits_until("20:00")
    (told,) = night.told()
    assert told.startswith("09:05 気象庁が津波警報等を取り消しました。")
    assert ("発令中の避難情報はそのままです" in told) is approved


def test_a_cancellation_for_another_coast_is_not_told():
    theirs = made.tsunami(towns.town(tsunami=["111"]), at("09:00"), "warning")
    assert Listening().hears(theirs, tsunami("09:05", "warning", cancel=True)).told() == []


def test_each_correction_is_told_with_what_now_holds():
    night = Listening().hears(
        made.warning(PACK, at("09:00"), "landslide", 4),
        made.warning(PACK, at("09:00"), "landslide", 4, correction=True, sent=at("09:02")),
        made.warning(PACK, at("09:00"), "landslide", 0, correction=True, sent=at("09:04")),
    )
    assert night.told() == [
        "09:02 気象庁が土砂災害の警報等を訂正しました。訂正後：レベル4。",
        "09:04 気象庁が土砂災害の警報等を訂正しました。訂正後：発表なし。",
    ]


def test_a_correction_that_leaves_a_calm_town_calm_is_not_told():
    first = made.warning(PACK, at("09:00"), "rain", 0)
    mended = made.warning(PACK, at("09:00"), "rain", 0, correction=True, sent=at("09:02"))
    assert Listening().hears(first, mended).told() == []


def test_a_rivers_cancellation_is_told_by_the_rivers_name():
    night = Listening(Rulebook(WITH_RIVER)).hears(river("09:00", 4), river("09:05", 4, cancel=True))
    assert night.told()[0].startswith("09:05 気象庁が本川の洪水予報を取り消しました。")


@pytest.mark.parametrize(
    ("after", "words"),
    [("none", "津波警報が解除されました。"), ("advisory", "津波警報が津波注意報に切り替えられました。")],
)
def test_a_tsunami_warning_that_changed_during_a_long_stop_is_told(tmp_path, after, words):
    night = Listening(path=tmp_path / "db").hears(tsunami("09:00", "warning"))
    night.restarts("11:00")
    night.hears(tsunami("11:01", after))
    assert night.told() == [f"11:01 {words}"]


def test_every_change_of_a_tsunami_warning_after_the_first_is_told(tmp_path):
    night = Listening(path=tmp_path / "db").hears(tsunami("09:00", "major"))
    night.approve_all()
    night.hears(tsunami("09:30", "major"), tsunami("10:00", "advisory"))
    night.restarts("10:10")
    night.hears(tsunami("10:20", "warning"), tsunami("10:40", "advisory"), tsunami("11:00", "none"))
    night.hears(tsunami("11:10", "advisory"))
    assert night.told() == [
        "10:00 大津波警報が津波注意報に切り替えられました。",
        "10:20 津波注意報が津波警報に引き上げられました。",
        "10:40 津波警報が津波注意報に切り替えられました。",
        "11:00 津波注意報が解除されました。",
        "11:10 津波注意報が再び発表されました。",
    ]


def test_a_first_rise_is_told_only_if_no_criterion_tells_it():
    night = Listening().hears(
        tsunami("09:00", "advisory"), tsunami("09:10", "warning"), tsunami("09:20", "major")
    )
    assert night.told() == ["09:10 津波注意報が津波警報に引き上げられました。"]


def test_a_release_on_one_coast_does_not_sound_like_the_end():
    night = Listening(Rulebook(towns.town(tsunami=["990", "991"])))
    night.reads("09:00", warning_tsunami={"990": "warning", "991": "advisory"})
    night.reads("10:00", warning_tsunami={"991": "none"})
    assert night.told() == ["10:00 一部の沿岸で、津波注意報が解除されました。"]


def test_a_town_missing_from_its_offices_telegrams_is_told_once():
    night, neighbour = Listening(), towns.town("9920200")
    for hour in range(9, 20):
        night.hears(
            *(made.warning(neighbour, at(f"{hour}:00"), hazard, 4) for hazard in ("rain", "landslide"))
        )
    (told,) = night.told()
    assert told.startswith("09:00 気象庁の警報の電文に試験市（9999900）が載っていません。")


def test_a_river_that_the_pack_lacks_calls_the_approvers_at_4_at_5_and_when_it_floods():
    night = Listening().hears(
        river("09:00", 3, places=["広"]),
        river("10:00", 4, places=["広"]),
        river("10:30", 4, places=["広"]),
        river("11:00", 5),  # The short form, which names no town.
        river("12:00", 5, places=["広"], flooded=True),
    )
    assert [notice.level for notice in night.notices(Topic.SAFETY_NET)] == [4, 5, 5]
    first, _, last = night.told(Topic.SAFETY_NET)
    assert first.startswith("10:00")
    assert "レベル4（浸水想定：広）" in first
    assert "氾濫発生" in last


def test_a_river_that_the_pack_lacks_calls_again_when_it_rises_again_but_not_as_it_falls(tmp_path):
    night = Listening(path=tmp_path / "db")
    night.hears(*(river(t, level, places=["広"]) for t, level in (("09:00", 4), ("09:30", 2), ("10:00", 4))))
    night.restarts("10:10")
    later = (("10:20", 4), ("11:00", 5), ("16:00", 4), ("16:30", 5))
    night.hears(*(river(t, level, places=["広"]) for t, level in later))
    assert [told[:5] for told in night.told(Topic.SAFETY_NET)] == ["09:00", "10:00", "11:00", "16:30"]


def test_a_coastal_town_whose_pack_names_no_coast_still_hears_of_a_tsunami():
    wakkanai = Rulebook(towns.town("0121400", tsunami=[]))
    night = Listening(wakkanai).hears(made.tsunami(towns.town(tsunami=["400"]), at("08:00"), "major"))
    assert night.events(Happening.NOTICED) == []
    night.hears(made.tsunami(towns.town(tsunami=["120"]), at("09:00"), "warning", event="2"))
    (told,) = night.told(Topic.SAFETY_NET)
    assert told.startswith("09:00")
    assert "津波警報" in told


def test_a_flood_is_not_told_of_a_stretch_that_only_shares_the_rivers_name():
    pack = towns.town(rivers=[{"name": "本川", "forecast_area": AREA}, {"name": "上流", "aliases": ["本川"]}])
    night = Listening(Rulebook(pack)).hears(
        made.river(pack, at("09:00"), "本川", 4, places=["広"]),
        made.river(pack, at("10:00"), "本川", 5, places=["広"], flooded=True),
    )
    assert night.told() == [
        "09:00 本川（レベル4）で、気象庁が浸水を想定している地区：広",
        "10:00 本川で氾濫が発生したと、気象庁が発表しました。浸水が想定される地区：広",
    ]


def test_stretches_under_one_forecast_share_a_notice():
    pack = towns.town(rivers=[{"name": name, "forecast_area": AREA} for name in ("本川", "支川")])
    night = Listening(Rulebook(pack)).hears(made.river(pack, at("09:00"), "本川", 4, places=["広"]))
    assert night.told() == ["09:00 支川・本川（レベル4）で、気象庁が浸水を想定している地区：広"]


def test_a_second_flood_is_told_however_soon_it_comes():
    night = Listening(Rulebook(WITH_RIVER)).hears(
        river("09:00", 5, places=["広"], flooded=True),
        river("09:30", 5, places=["広"], flooded=True),
        river("10:00", 2),
        river("11:00", 5, places=["広"], flooded=True),
    )
    assert [told[:5] for told in night.told()] == ["09:00", "11:00"]


def test_another_towns_river_is_not_told():
    theirs = made.river(towns.TOWN, at("09:00"), "本川", 5, places=["広"])
    assert Listening().hears(theirs).events(Happening.NOTICED) == []


def test_jmas_list_of_the_towns_rivers_stands_in_for_a_telegram_that_names_no_town():
    tozawa = towns.town("0636700", rivers=[{"name": "沢"}])
    mogami = towns.town(rivers=[{"name": "最上川", "forecast_area": "820211000103"}])
    night = Listening(Rulebook(tozawa)).hears(made.river(mogami, at("09:00"), "最上川", 4))
    (told,) = night.told(Topic.SAFETY_NET)
    assert "最上川中流" in told


def test_the_places_at_risk_are_told_once_and_a_flood_at_once():
    night = Listening(Rulebook(WITH_RIVER)).hears(
        river("08:00", 2, places=["広", "郷原"]),
        river("09:00", 4, places=["広", "郷原"]),
        river("10:00", 5, places=["広", "郷原"]),
        river("10:30", 5, places=["広"], flooded=True),
        river("11:00", 5, places=["広", "郷原"]),
    )
    assert night.told() == [
        "09:00 本川（レベル4）で、気象庁が浸水を想定している地区：広、郷原",
        "10:30 本川で氾濫が発生したと、気象庁が発表しました。浸水が想定される地区：広",
    ]


def test_each_bulletin_of_record_rain_is_told_but_not_an_older_one_standing_again():
    night = Listening().hears(
        *(made.bulletin(PACK, at(t), "record_rain", event=t) for t in ("10:00", "10:20", "12:30"))
    )
    night.hears(made.bulletin(PACK, at("12:40"), "record_rain", event="12:30", cancel=True))
    assert [told[:5] for told in night.told(Topic.RELAY)] == ["10:00", "10:20", "12:30"]
    assert night.told()[0].startswith("12:40 気象庁が記録的短時間大雨を取り消しました。")


def test_a_distant_earthquake_is_asked_about_once_and_a_new_one_again():
    distant = ("D4", "tsunami", 4, "distant_quake >= studying", 'ask = "出しますか"\ncase = "distant"')
    night = Listening(town([distant, *CRITERIA]))
    night.hears(
        made.distant_quake(at("06:40"), "possible"), tsunami("08:37", "advisory"), tsunami("16:30", "none")
    )
    night.hears(
        made.distant_quake(at("17:00"), "possible"), made.distant_quake(at("20:00"), "studying", event="2")
    )
    asked = (event for event in night.events(Happening.ASKED) if event.question.checks)
    assert [f"{event.time:%H:%M}" for event in asked] == ["06:40", "20:00"]


def test_jmas_sample_of_the_mogami_flood_names_obanazawas_places(shared):
    rulebook = Rulebook(load_pack("obanazawa"))
    sample = shared / "jma-xml/samples_new/flood_mogami_202407/16_11_01_260312_VXKOii.xml"
    steps = replay(rulebook, read_files([sample], rulebook.pack).arrivals)
    assert any("名木沢、毒沢" in step.entry.event.notice.text for step in steps if step.entry.event.notice)
