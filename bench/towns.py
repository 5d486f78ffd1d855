"""Day one in each of Japan's municipalities: `hinan init`, `hinan check`, and a flood on every river."""

import json
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from click.testing import CliRunner, Result

from bench.figure import Figure
from bot.authoring.init.municipalities import Municipality, municipalities
from bot.cli import hinan
from bot.domain.times import JST
from bot.fakes import telegrams
from bot.files.packs import load_pack

_NOON = datetime(2026, 7, 6, 12, tzinfo=JST)
_LEVELS = (4, 5)


@dataclass(frozen=True, slots=True)
class Outcome:
    failure: str = ""
    """What `init` or `check` said, if it failed."""
    unproposed: tuple[tuple[str, int], ...] = ()
    """JMA's code of the river, and the level."""


def measure(quick: bool) -> Iterator[Figure]:
    towns, began = municipalities()[:: 20 if quick else 1], time.perf_counter()
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(first_day, towns))
    for town, outcome in zip(towns, outcomes, strict=True):
        if outcome != Outcome():
            click.echo(f"  {town.full_name}: {outcome}", err=True)
    failed = sum(1 for each in outcomes if each.failure)
    warnings = len(_LEVELS) * sum(len(town.rivers) for town in towns)
    unproposed = sum(len(each.unproposed) for each in outcomes)
    yield Figure(f"municipalities that fail init or check, of {len(towns):,}", failed, limit=0)
    yield Figure(f"river warnings at level 4 or 5 with no proposal, of {warnings:,}", unproposed, limit=0)
    yield Figure("time for all of them", time.perf_counter() - began, "s")


def first_day(town: Municipality) -> Outcome:
    """Through the real commands. The rivers are those that JMA lists, whatever the pack has."""
    due = [(river.code, level) for river in town.rivers for level in _LEVELS]
    with TemporaryDirectory(prefix="hinan-bench-") as name:
        folder = Path(name, "pack")
        for words in (("init", town.code, folder), ("check", "--config", folder / "config.toml")):
            if (result := _hinan(*words)).exit_code:
                return Outcome(result.output[-1000:] or repr(result.exception), tuple(due))
        proposed = set(_proposals_in_floods(folder)) if due else set()
    return Outcome(unproposed=tuple(each for each in due if each not in proposed))


def _proposals_in_floods(folder: Path) -> Iterator[tuple[str, int]]:
    """Each river in turn gets JMA's telegram for level 4 and then for 5. Only a prompt proposal counts."""
    pack = load_pack(folder)
    floods = [(river, level) for river in pack.rivers for level in _LEVELS]
    sent = {_NOON + timedelta(minutes=10 * number): flood for number, flood in enumerate(floods)}
    for moment, (river, level) in sent.items():
        (folder.parent / f"{moment:%H%M}.xml").write_bytes(
            telegrams.river(pack, moment, river.name, level).data
        )
    replayed = _hinan("replay", "--json", "--approve", "--rules", folder, *folder.parent.glob("*.xml"))
    for line in map(json.loads, replayed.stdout.splitlines()):
        if line["kind"] == "issue" and (flood := sent.get(datetime.fromisoformat(line["time"]))):
            river, level = flood
            if (line["river"], line["level"]) == (river.name, level):
                yield river.forecast_area or "", level


def _hinan(*words: object) -> Result:
    return CliRunner().invoke(hinan, [str(word) for word in words])
