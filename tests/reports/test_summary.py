from decimal import Decimal

from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.readings.readings import Reading
from bot.reports.summary import summarise
from tests.reports.stories import calm, flood, joint, receiving, two_rivers
from tests.town import CLERK, MAYOR, Night, at, town

WARNINGS = tuple(f"warning.{kind}" for kind in ("landslide", "rain", "surge", "wind", "tsunami"))


def summary(night, *sources, end="24:00"):
    night.waits_until(max(at(end), night.now))
    return {section.heading: section.lines for section in summarise(night.desk, sources, at(end)).sections}


def test_a_calm_day_takes_a_few_lines(night):
    calm(night, 0, 24)
    said = summary(night)
    assert said["避難情報"] == ("発令中の避難情報はありません。",)
    assert said["発令基準"] == ("基準に達したものはありません。",)
    assert said["警報・キキクル"] == (
        "警報・注意報なし：津波、土砂災害、大雨、高潮、風",
        "色なし：土砂キキクル、洪水キキクル、浸水キキクル",
    )
    assert said["水位"][0] == "大橋：現在 0.80m（避難判断水位まで1.35m）、最高 0.80m（7/6 00:00 時点）"
    assert said["雨量・潮位"] == ("24時間雨量 0mm：役場",)
    assert sum(map(len, said.values())) <= 10


def test_a_day_with_no_readings_is_unknown_and_never_calm(night):
    said = summary(night)
    for heading in ("警報・キキクル", "水位", "雨量・潮位", "今後24時間の見通し"):
        assert all("不明" in line for line in said[heading])
    assert said["発令基準"][0].startswith("判定できた範囲では")
    assert "判定できない基準があります" in said["発令基準"][1]


def test_a_forecast_that_nobody_has_issued_is_no_cause_for_alarm():
    night = Night(town([("F", "flood", 3, "stage >= 2 or stage_forecast >= 2.5", "")]))
    calm(night, 0, 24)
    assert summary(night)["発令基準"] == ("基準に達したものはありません。",)


def test_a_gauge_gives_its_peak_and_says_when_it_was_not_watched_throughout(night):
    night.reads("03:00", stage={"大橋": "2.31"})
    night.reads("23:50", stage={"大橋": "1.85"})
    assert summary(night)["水位"][0] == (
        "大橋：現在 1.85m（避難判断水位まで0.30m）、最高 2.31m（7/6 03:00、避難判断水位に到達、欠測あり）"
    )


def test_a_gauge_that_fell_silent_has_no_present_value(night):
    calm(night, 0, 20)
    assert summary(night)["水位"][0].startswith("大橋：現在 不明、最高 0.80m")


def test_an_impossible_peak_is_marked(night):
    night.reads("23:00", stage={"大橋": "55.00"})
    night.reads("23:50", stage={"大橋": "0.80"})
    assert summary(night)["水位"][0].endswith("※要確認：通常ありえない値です。それを除く最高は 0.80m")


def test_hourly_rain_sent_every_ten_minutes_is_counted_once(night):
    for step in range(145):
        night.reads(f"0:{step * 10}", rain_1h={"役場": 2})
    assert summary(night)["雨量・潮位"][0].startswith("役場の雨量：24時間 48mm、1時間の最大 2mm")


def test_rain_with_a_gap_is_only_a_lower_bound(night):
    calm(night, 0, 10, rain_1h={"役場": 3})
    assert summary(night)["雨量・潮位"][0].startswith("役場の雨量：24時間 30mm以上（欠測あり）")


def test_levels_and_rain_that_came_close_are_named(night):
    calm(night, 0, 6)
    calm(night, 7, 10, rain_1h={"役場": 35}, stage={"大橋": "2.00"})
    calm(night, 11, 24)
    assert summary(night)["発令基準"][1:] == (
        "接近：大橋 水位 2.00m（7/6 07:00）。高齢者等避難の判断に使う避難判断水位 2.15m まであと0.15m",
        "接近：役場 降り始めからの雨量 140mm（7/6 10:00）。避難指示の判断に使う長雨 150mm まであと10mm",
    )


def test_a_warning_from_before_the_day_and_lifted_in_it_is_its_peak(night):
    night.reads("00:00", warning_rain=4)
    night.reads("30:00", warning_rain=0)
    assert (
        "大雨の警報等：現在 発表なし、最高 レベル4（7/7 00:00 時点）"
        in summary(night, end="48:00")["警報・キキクル"]
    )


def test_each_district_has_the_highest_colour_of_its_meshes(night):
    calm(night, 0, 4)
    night.reads("04:10", risk_landslide={"": 0, "51322400": 2, "51322401": 4, "51322402": 3})
    calm(night, 5, 24)
    assert summary(night)["警報・キキクル"][1:4] == (
        "土砂キキクル：現在 色なし。24時間の最高は次のとおり",
        "　危険（紫）：北（最初は 7/6 04:10）",
        "　警戒（赤）：南（最初は 7/6 04:10）",
    )


def test_an_unreadable_mesh_keeps_the_map_from_passing_for_calm(night):
    calm(night, 0, 4)
    night.reads("04:10", risk_landslide={"": 0, "51322402": None})
    calm(night, 5, 24)
    assert summary(night)["警報・キキクル"][1].endswith("（不明の時間帯あり）")


def test_no_warning_from_a_lost_source_is_unknown(night):
    calm(night, 0, 24)
    receiving(night, "jma", "00:00", "18:00")
    said = summary(night, SourceHealth("jma", "気象警報", Sight.STALE, WARNINGS, at("18:00")))
    assert said["警報・キキクル"][0] == "警報・注意報が不明：津波、土砂災害、大雨、高潮、風"
    assert said["受信と記録"][:2] == (
        "気象警報：現在、受信できていません（最後の受信 7/6 18:00）",
        "受信できた時間 75%：気象警報",
    )


def test_decisions_and_criteria_are_told_with_who_and_when(night):
    flood(night)
    said = summary(night)
    assert said["避難情報"][-3:] == (
        "7/6 02:40 避難指示を発令｜洪水（本川）｜北、南 ― 副市長（電話で指示、当直が記録）",
        "7/6 04:00 避難指示を解除｜洪水（本川）｜北、南 ― 市長",
        "7/6 02:03 保留：#2 発令の提案 警戒レベル4 避難指示｜洪水（本川）｜北、南 ― 当直",
    )
    assert said["発令基準"][0] == "該当：警戒レベル4 避難指示｜洪水（本川）｜北、南（7/6 02:00 に到達）基準F4"
    assert f"記録の照合番号：{night.store.log.head()[:16]}" in said["受信と記録"]


def test_a_joint_decision_is_one_line(night):
    joint(night)
    (decision,) = (line for line in summary(night)["避難情報"] if line.endswith("市長"))
    assert decision.startswith("7/6 01:12 ")
    assert (
        "避難指示を発令｜土砂災害｜北、南" in decision and "避難指示を発令｜洪水（本川）｜北、南" in decision
    )


def test_a_card_and_its_hold_are_one_line_each_with_the_number_that_staff_saw(night):
    night.reads("23:50", stage={"大橋": "2.50"}, warning_landslide=4, risk_landslide={"": 0, "北": 4})
    card = night.card
    night.desk.hold_card(card.id, CLERK, "確認中", card.seal)
    both = (
        "発令の提案 警戒レベル4 避難指示｜土砂災害｜北／発令の提案 警戒レベル4 避難指示｜洪水（本川）｜北、南"
    )
    now, then = summary(night)["避難情報"][1:]
    assert now == f"保留中：#{card.id} {both}"
    assert then.startswith(f"7/6 23:50 保留：#{card.id} ") and then.count("発令の提案") == 2


def test_rivers_at_one_level_share_a_line_under_their_districts():
    night = Night(two_rivers())
    night.reads("23:30", stage={"大橋": "2.60"})
    night.press()
    said, both = summary(night), "警戒レベル4 避難指示｜洪水｜北（本川）、南（本川・支川）"
    assert said["避難情報"][0] == f"発令中：{both}（7/6 23:30 から）"
    assert said["発令基準"][0].startswith(f"該当：{both}（")


def test_a_criterion_met_under_an_order_is_still_told(night):
    night.desk.issue(Threat(Hazard.LANDSLIDE), 4, ["北", "南", "浜"], MAYOR)
    night.reads("01:00", warning_landslide=4)
    night.reads("02:00", warning_landslide=0)
    assert summary(night)["発令基準"][0] == (
        "該当：警戒レベル4 避難指示｜土砂災害｜発令中の地区（7/6 01:00 に到達）基準L4"
    )


def test_what_is_in_force_unsent_or_waiting_comes_first(night):
    night.reads("23:30", stage={"大橋": "2.60"})
    night.approve_all()
    night.desk.mark_sent(night.desk.overview().orders[0].id, ["防災行政無線", "県"], CLERK)
    night.reads("23:50", warning_tsunami="advisory")
    in_force, waiting, unsent = summary(night)["避難情報"][:3]
    assert in_force == "発令中：警戒レベル4 避難指示｜洪水（本川）｜北、南（7/6 23:30 から）"
    assert waiting.startswith("未決定：") and waiting.endswith("避難指示｜津波｜浜")
    assert unsent.startswith("未伝達：") and unsent.endswith("（緊急速報メール）")


def test_the_outlook_relays_what_is_forecast_and_what_is_not_known(night):
    night.waits_until("23:00")
    slot = {"at": at("39:00"), "until": at("42:00")}
    night.desk.take(
        [
            Reading(night.now, "outlook.rain", "", Decimal(3), **slot),
            Reading(night.now, "chance.wind", "", "none", **slot),
        ]
    )
    assert summary(night)["今後24時間の見通し"] == (
        "大雨の見通し：レベル3（7/7 15:00 からの時間帯）",
        "警報級の予報なし：風",
        "不明（予報を受信していません）：土砂災害、高潮",
    )


def test_a_late_drill_summary_says_that_it_is_both():
    night = Night(town(), drill=True)
    night.waits_until("11:00")
    title = summarise(night.desk, (), at("08:30")).title
    night.store.close()
    assert title == "【訓練】試験市 日報 7/5 08:30〜7/6 08:30（「現在」は 7/6 11:00 時点）"
