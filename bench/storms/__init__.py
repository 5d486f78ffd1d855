"""Cards, radio and notifications in three constructed storms of a real size."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.figure import Figure
from bench.storms.costs import replayed, when_approved, when_ignored
from bench.storms.outlines import OUTLINES, TYPHOON
from bench.storms.readings import write_storm
from bot.files.packs import load_pack
from bot.sources.recordings import read_files


def measure(quick: bool, seed: int = 1) -> Iterator[Figure]:
    with TemporaryDirectory(prefix="hinan-bench-") as folder:
        for outline in (TYPHOON,) if quick else OUTLINES:
            path = Path(folder, f"{outline.name}.csv")
            write_storm(outline, seed, path)
            yield from measure_file(outline.rules, path, outline.most_cards, outline.most_cards_widened)


def measure_file(
    rules: str, storm: Path, most_cards: int | None = None, most_cards_widened: int | None = None
) -> Iterator[Figure]:
    """Replays it three times: approved, approved with widening, and with nobody deciding."""

    def named(way: str, figures: Iterator[Figure]) -> Iterator[Figure]:
        return (replace(figure, what=f"{storm.stem}, {way}: {figure.what}") for figure in figures)

    times = [arrival.time for arrival in read_files([storm], load_pack(rules)).arrivals]
    yield from named("approved", when_approved(replayed(rules, storm, "--approve"), most_cards))
    yield from named(
        "widened", when_approved(replayed(rules, storm, "--approve", "--widen"), most_cards_widened)
    )
    yield from named("ignored", when_ignored(replayed(rules, storm), max(times) - min(times)))
