from lxml import etree

from bot.fakes import telegrams as made
from tests.sources.jma.telegrams.towns import NOON, TOWN

ONE_OF_EACH = [
    made.warning(TOWN, NOON, "surge", 4, peak="2.6"),
    made.summary([TOWN], NOON, {"rain": 3, "wind": "warning"}),
    made.river(TOWN, NOON, "本川", 4, {"本町": ["3.00", None, "3.20"]}),
    made.tsunami(TOWN, NOON, "warning"),
    made.outlook(TOWN, NOON, {"rain": [2, 3]}, rain_1h=[40], rain_24h=[200], tide=["1.9"]),
    made.chance(TOWN, NOON, {"rain": ["medium", "high"]}),
    made.typhoon(TOWN, NOON, [10, 50]),
    made.bulletin(TOWN, NOON, "record_rain"),
    made.quake(TOWN, NOON, "5-"),
    made.distant_quake(NOON, "possible"),
]


def test_constructed_telegrams_fit_jmas_own_schema(shared):
    schema = etree.XMLSchema(etree.parse(shared / "jma-xml/xsd/jmx.xsd"))
    for telegram in ONE_OF_EACH:
        assert schema.validate(etree.fromstring(telegram.data)), (telegram.code, schema.error_log)
