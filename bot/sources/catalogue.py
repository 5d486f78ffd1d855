"""Every source that a config needs."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bot.config import Config, Jma
from bot.domain.errors import BadInput
from bot.domain.pack.pack import Pack
from bot.sources.feeds.feed import feed_sources
from bot.sources.jma.amedas import amedas_source
from bot.sources.jma.blank_maps import Warnings
from bot.sources.jma.kikikuru import kikikuru_source
from bot.sources.jma.tide import tide_source
from bot.sources.jma.xml_feeds import xml_sources
from bot.sources.source import Source


def sources_for(config: Config, environ: Mapping[str, str] = os.environ) -> list[Source]:
    """Builds the sources without fetching. Raises BadInput for a feed whose secret or signal is missing."""
    feeds = ((town.pack, town.settings.feeds) for town in config.towns)
    try:
        own = feed_sources(feeds, config.folder, environ)
    except BadInput as error:
        raise BadInput(*(replace(mistake, file=str(config.file)) for mistake in error.mistakes)) from None
    return [*jma_sources([town.pack for town in config.towns], config.settings.jma), *own]


def described(config: Config) -> list[Source]:
    """The sources for listing, not for polling, so the feeds' secrets need not be on this machine."""
    feeds = (feed for town in config.towns for feed in town.settings.feeds)
    return sources_for(config, {name: "unused" for feed in feeds for name in feed.secret_headers.values()})


def jma_sources(packs: Sequence[Pack], jma: Jma) -> list[Source]:
    """JMA's sources that these packs need."""
    warnings = Warnings()
    maps = kikikuru_source(packs, jma.web_url, warnings)
    web = (maps, amedas_source(packs, jma.web_url), tide_source(packs, jma.web_url))
    return [*xml_sources(packs, jma.xml_url, jma.every, warnings if maps else None), *filter(None, web)]
