import csv
import json
from decimal import Decimal

import pytest

from bot.domain.readings.readings import Reading
from bot.domain.state.events import Happening
from bot.sources.recordings import read_files
from tests.town import CLERK, at, readings


@pytest.fixture
def export(hinan, tmp_path):
    def run(since, until):
        file = tmp_path / "readings.csv"
        result = hinan("export", "--since", at(since), "--until", at(until), "--output", file)
        assert result.exit_code == 0, result.output
        return file

    return run


@pytest.fixture
def replayed(hinan, export, tmp_path):
    def run(since, until, *options):
        file = export(since, until)
        result = hinan("replay", "--rules", tmp_path / "pack", "--json", "--until", at(until), *options, file)
        lines = map(json.loads, result.stdout.splitlines())
        assert (result.exit_code, result.stderr) == (0, "")
        return [
            (line["time"][11:16], line["kind"], line["level"], *line["districts"])
            for line in lines
            if line["kind"] in ("issue", "supplement", "lift")
        ]

    return run


def test_a_night_with_late_readings_answers_and_reports_replays_the_same(night, replayed):
    night.reads("17:10", warning_landslide=2)
    night.waits_until("17:15")
    asked = next(question for question in night.desk.overview().questions if not question.gaps)
    night.desk.answer(asked.id, CLERK, yes=True)
    night.waits_until("20:17")
    night.desk.take(readings(night.desk.pack, at("20:00"), stage={"大橋": "2.20"}))
    night.reads("21:00", warning_landslide=4, risk_landslide={"": 0, "51322402": 4})
    night.desk.report("report.dam", "本川", "release", CLERK, at=at("25:30"))
    night.waits_until("24:00")
    assert night.proposed() == [
        ("17:15", "issue", 3, "北", "南", "浜"),
        ("20:17", "issue", 3, "北", "南"),
        ("21:00", "issue", 4, "南"),
        ("22:00", "issue", 4, "北", "南", "浜"),  # The map has gone stale.
        ("22:30", "issue", 4, "北", "南"),
    ]
    assert replayed("12:00", "24:00") == night.proposed()


def test_a_night_of_prompt_approvals_replays_the_same_down_to_the_lifting(night, replayed):
    calm = [(f"2:{minutes}", "1.50") for minutes in range(0, 151, 30)]
    for clock, level in (("01:00", "2.20"), ("01:30", "2.60"), *calm):
        night.reads(clock, stage={"大橋": level})
        night.approve_all()
    assert [act for _, act, *_ in night.proposed()] == ["issue", "issue", "lift"]
    assert replayed("00:00", "05:00", "--approve") == night.proposed()


def test_a_standing_warning_and_the_rain_so_far_come_with_the_period(night, replayed):
    night.reads("00:00", warning_landslide=3)
    for hour in range(1, 51):
        night.reads(f"{hour}:00", rain_1h={"役場": 3})
    night.reads("50:30", risk_landslide={"南": 3})
    assert replayed("48:00", "50:40") == [("02:00", "issue", 4, "北"), ("02:30", "issue", 3, "南")]


def test_what_was_over_before_the_period_or_came_after_it_proposes_nothing(night, replayed):
    for clock, level in (("01:00", "2.60"), ("01:30", "1.00"), ("03:00", "2.60")):
        night.reads(clock, stage={"大橋": level})
    assert replayed("02:00", "02:50") == []


def test_a_warning_from_before_a_long_stop_is_not_brought_back(night, replayed):
    night.reads("00:00", warning_landslide=4)
    night.restarts("30:00")
    night.reads("31:00", stage={"大橋": "0.50"})
    assert replayed("30:30", "32:00") == []


@pytest.mark.parametrize("note", ["=HYPERLINK(1)", "'引用", '-1m、"越水"', "ふつうの文"])
def test_a_note_is_safe_in_a_spreadsheet_and_comes_back_as_written(night, export, note):
    night.reads("01:00", stage={"大橋": "-0.25"})
    night.desk.report("report.levee", "本川", "breach", CLERK, note=note)
    file = export("00:00", "02:00")
    rows = {row["signal"]: row for row in csv.DictReader(file.read_text("utf-8-sig").splitlines())}
    (arrival,) = read_files([file], night.desk.pack).arrivals
    assert rows["stage"]["value"] == "-0.25" and rows["report.levee"]["note"][0] not in "=-"
    assert night.events(Happening.REPORTED)[0].readings[0] in arrival.readings


def test_a_gauge_that_measures_from_the_levee_top_keeps_its_heights(night, export):
    night.waits_until("01:20")
    depths = {"01:00": "-3.70", "01:10": "-0.59"}
    night.desk.take(Reading(at(clock), "stage", "上橋", Decimal(depth)) for clock, depth in depths.items())
    pack = night.desk.pack
    (arrival,) = read_files([export("00:00", "02:00")], pack).arrivals
    assert [str(pack.admit(each)[0].value) for each in arrival.readings] == ["-0.11", "3.00"]


def test_a_period_before_any_reading_is_refused(night, hinan):
    night.reads("01:00", stage={"大橋": "0.50"})
    result = hinan("export", "--since", "2020-01-01", "--until", "2020-01-02")
    assert (result.exit_code, result.stdout) == (2, "") and "no readings" in result.stderr
