from bot.domain.state.proposals import Topic
from bot.files.packs import load_rulebook
from tests.town import Night, town


def slipped(night):
    notices = night.notices(Topic.SAFETY_NET)
    return [(notice.level, *(found.subject for found in notice.findings)) for notice in notices]


def test_an_order_for_one_district_does_not_hide_the_purple_in_another(night):
    night.reads("02:00", warning_landslide=2, risk_landslide=0, report_landslide={"北": "occurred"})
    night.reads("02:10", risk_landslide={"北": 4, "南": 4})
    night.reads("02:20", risk_landslide={"北": 4, "南": 4})
    night.reads("02:30", risk_landslide={"浜": 4})
    assert slipped(night) == [(4, "南 土砂キキクル"), (4, "南 土砂キキクル", "浜 土砂キキクル")]


def test_an_order_for_one_river_does_not_hide_the_purple_on_another():
    night = Night(load_rulebook("kure"))
    night.reads("02:00", warning_rain=3, risk_flood={"堺川": 4})
    night.reads("02:10", risk_flood={"野呂川": 4})
    assert slipped(night) == [(4, "野呂川 洪水キキクル")]


def test_a_landslide_where_the_manual_has_no_zone_is_not_passed_over():
    night = Night(load_rulebook("tateyama"))
    night.reads("02:00", report_landslide={"北条": "occurred"})
    assert slipped(night) == [(5, "北条 土砂災害")]


def test_a_river_over_its_danger_level_is_told_of_although_no_criterion_is_met():
    night = Night(town([("F4", "flood", 4, "stage >= 氾濫危険水位 and rising", "")]))
    night.reads("02:00", stage={"大橋": "2.60"}, stage_forecast={"大橋": "2.55"})
    assert (night.proposed(), slipped(night)) == ([], [(4, "大橋 水位")])


def test_a_hazard_that_the_pack_leaves_out_is_told_of_once_and_not_for_each_district(night):
    for clock, district in (("02:00", "北"), ("02:10", "南")):
        night.reads(clock, risk_inundation={district: 4})
    assert slipped(night) == [(4, "北 浸水キキクル")]


def test_a_gauge_that_no_criterion_reads_is_still_watched():
    night = Night(town([("L4", "landslide", 4, "warning.landslide >= 4", "")]))
    for clock, level in (("02:00", "2.00"), ("02:10", "2.30"), ("02:20", "2.60")):
        night.reads(clock, stage={"大橋": level})
    assert slipped(night) == [(4, "大橋 水位")]


def test_a_reservoir_does_not_hide_the_warning_for_a_river():
    night = Night(load_rulebook("kure"))
    night.reads("02:00", report_reservoir={"豊": "danger"})
    night.reads("02:10", warning_flood={"黒瀬川": 4})
    assert slipped(night) == [(4, "黒瀬川 指定河川洪水予報")]


def test_a_rain_warning_that_rises_again_is_told_where_the_pack_also_has_inundation():
    night = Night(load_rulebook("tateyama"))
    night.reads("02:00", warning_rain=4, risk_flood=5, risk_inundation=0)
    night.press()
    night.reads("02:10", warning_rain=3)
    night.reads("02:20", warning_rain=4)
    assert [notice.text for notice in night.notices(Topic.JMA)] == [
        "大雨の警報等が、再びレベル4になりました。"
    ]


def test_a_proposal_for_another_river_does_not_tell_that_a_warning_has_risen_again():
    night = Night(load_rulebook("kure"))
    night.reads("02:00", warning_flood={"黒瀬川": 5})
    night.press()
    night.reads("02:10", warning_flood={"黒瀬川": 3})
    night.reads("02:20", warning_flood={"黒瀬川": 4}, stage={"二河": "2.50"})
    assert [notice.threat.river for notice in night.notices(Topic.JMA)] == ["黒瀬川"]
