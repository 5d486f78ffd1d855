import re
from decimal import Decimal

import pytest

from bot.sources.jma.telegrams import Standing, read_telegram
from tests.sources.jma.telegrams.towns import Whiteboard, town, values

TATEYAMA = town(
    "1220500", office="120000", primary=["120030"], grouped=["120032"], tsunami=["311"], seismic=["342"]
)
OBANAZAWA = town(
    "0621200",
    rivers=[{"name": "最上川", "gauge": "大石田", "forecast_area": "820211000103"}],
    gauges=[{"name": "大石田"}, {"name": "堀内", "codes": ["82021100010300001"]}],
)


@pytest.fixture
def real(shared):
    def matching(pattern):
        paths = sorted((shared / "jma-xml").glob(pattern))
        assert paths
        return [read_telegram(path.read_bytes(), path.name) for path in paths]

    return matching


def test_every_telegram_is_read_without_doubt_or_passed_over_by_name(real):
    telegrams = real("[rs]*/**/*.xml")
    assert len(telegrams) > 150
    for telegram in telegrams:
        assert telegram.mistakes == ()
        readings = telegram.readings(TATEYAMA) + telegram.readings(OBANAZAWA)
        if any(code in telegram.name.upper() for code in ("VPWW53", "VPWW54", "VXWW50", "VPOA50", "VPFD60")):
            assert "before May 2026" in telegram.passed_over
        assert not (readings and (telegram.drill or telegram.passed_over))


def test_tateyama_in_the_rain_of_august_2026(real):
    rain, landslide = real("real_2026/VPWW5[56]_chiba.xml")
    assert values(rain.readings(TATEYAMA), "warning.rain") == ["3"]
    assert values(landslide.readings(TATEYAMA), "warning.landslide") == ["2"]


def surge_levels(shared, name):
    """In every municipality that it lists."""
    data = (shared / "jma-xml/real_2026" / name).read_bytes()
    codes = sorted({code.decode() for code in re.findall(rb"<Code>(\d{7})</Code>", data)})
    return set(values(read_telegram(data, name).readings(town(areas=codes)), "warning.surge"))


def test_a_released_48_and_an_advisory_that_mentions_41_are_not_level_4(shared):
    assert surge_levels(shared, "VPWW57_kagawa.xml") == {"0"}
    assert surge_levels(shared, "vpww57_storm-surge_lv2.xml") == {"0", "2"}


def test_the_peak_tide_at_nanjo_and_its_release(real):
    release, issue = real("real_2026/vpww57_storm-surge_*.xml")
    nanjo = town("4721500")
    assert values(issue.readings(nanjo), "tide_forecast") == ["2.0"]
    assert values(release.readings(nanjo), "tide_forecast") == [None]


def test_area_311_through_the_tsunami_of_9_october_2023(real):
    alone, followed, standing, story = Whiteboard(), Whiteboard(), Standing([TATEYAMA]), []
    for telegram in real("real_tsunami_20231009/*.xml"):
        alone.take(telegram.readings(TATEYAMA))
        followed.deliver(standing.take([telegram], telegram.time))
        story.append(
            (f"{telegram.time:%H:%M}", alone.shows("warning.tsunami"), followed.shows("warning.tsunami"))
        )
    assert story == [
        ("06:40", "nothing", "none"),
        ("07:26", "nothing", "none"),
        ("07:44", "nothing", "none"),
        ("07:51", "advisory", "advisory"),
        ("08:24", "advisory", "advisory"),
        ("12:00", "none", "none"),
    ]


def test_the_2011_scenario_ends_calm_though_the_release_itself_is_missing(real):
    told = [values(t.readings(TATEYAMA), "warning.tsunami") for t in real("*/32-39_11_*VTSE41.xml")]
    assert told == [["advisory"]] * 3 + [["warning"], ["none"]]


def test_the_taihei_river_at_level_3_and_released(real):
    akita = town(
        rivers=[{"name": "太平川", "gauge": "太平本町", "forecast_area": "820209000400"}],
        gauges=[{"name": "太平本町"}],
    )
    (issue,), (release,) = real("*/vxko_flood_lv3.xml"), real("*/vxko_flood_cancellation.xml")
    readings = issue.readings(akita)
    assert (values(readings, "warning.flood"), values(readings, "stage")) == (["3"], ["1.73"])
    assert values(readings, "stage_forecast")[0] == "1.98"
    assert values(release.readings(akita), "warning.flood") == ["0"]


def test_the_mogami_sample_gives_each_gauge_its_published_thresholds(real):
    (telegram,) = real("**/16_11_01_*.xml")
    assert values(telegram.readings(OBANAZAWA), "warning.flood") == ["5"]
    published = {each.gauge: each.metres for each in telegram.thresholds(OBANAZAWA)}
    assert published["大石田"]["避難判断水位"] == Decimal("16.50")
    assert published["堀内"]["氾濫危険水位"] == Decimal("7.80")


def test_jmas_forecast_samples(real):
    (outlook,), (chance,), (storm,) = real("**/81_01_01*"), real("**/*VPFD61.xml"), real("*/*VPTA50.xml")
    wakkanai = outlook.readings(town("0121400"))
    first = [
        values(wakkanai, signal)[0] for signal in ("outlook.rain", "rain_forecast_1h", "rain_forecast_24h")
    ]
    assert (first, len(values(wakkanai, "tide_forecast"))) == (["0", "10", "80"], 14)
    assert values(chance.readings(town(primary=["370000"])), "chance.rain")[:2] == ["none", "medium"]
    assert len(storm.claims(TATEYAMA)) == 40


def test_real_bulletins_and_earthquakes(real):
    (band,), (rain,) = real("*/VPBS50_chiba.xml"), real("*/vpbs50_record-rain.xml")
    assert values(band.readings(town(primary=["120010"])), "rain_band") == ["formed"]
    assert band.readings(TATEYAMA) == ()
    assert values(rain.readings(town(areas=["2020911"])), "record_rain") == ["issued"]
    flash, full = real("real_2026/VXSE5*.xml")
    assert values(flash.readings(town(seismic=["743"])), "quake") == ["3"]
    assert values(full.readings(town("0220300")), "quake") == ["1"]
    eruption = [values(t.readings(TATEYAMA), "distant_quake") for t in real("*/20231120*VXSE53.xml")]
    assert eruption == [["studying"]] * 3 + [["none"]]
