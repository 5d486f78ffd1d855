from datetime import timedelta

from bot.config import load_config
from bot.sources.catalogue import sources_for
from tests.authoring.check.town import write


def test_a_config_gets_the_sources_that_its_pack_and_feeds_need(tmp_path):
    config = load_config(write(tmp_path, ("[[municipality]]", '[jma]\nevery = "5s"\n[[municipality]]')))
    sources = {source.name: source for source in sources_for(config)}
    assert list(sources) == [
        "jma-tsunami",
        "jma-extra",
        "jma-quake",
        "jma-regular",
        "kikikuru",
        "amedas",
        "feed-1",
    ]
    assert sources["jma-extra"].every == timedelta(seconds=5)
