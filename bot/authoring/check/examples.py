"""What a pack still has of the national example, whose town, rivers and gauges are invented."""

from collections.abc import Iterator
from functools import cache

from bot.authoring.check.findings import Finding, failure, warning
from bot.domain.errors import Bilingual, listed
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Gauge, Place
from bot.files.packs import BUNDLED, load_pack

_REPLACE = Bilingual(
    "Write the real one, or remove it: drafts would carry it to residents.",
    "住民への文案に出てしまうので、実際のものに直すか、消してください。",
)


@cache
def _example() -> Pack:
    return load_pack(BUNDLED / "national")


def left_from_example(pack: Pack) -> Iterator[Finding]:
    example = _example()
    if pack.code == example.code:
        return
    invented = {text for _, each in _named_things(example) for text in _names(each).values()}
    for table, each in _named_things(pack):
        if left := {key: text for key, text in _names(each).items() if text in invented}:
            problem = Bilingual("{} is left from the example", "設定例の架空の名前（{}）が残っています")
            yield failure(problem.format(listed(left.values())), _REPLACE, table + next(iter(left)))
    for index, gauge in enumerate(pack.gauges):
        yield from _levels(gauge, f"gauge[{index}].thresholds")
    if pack.national_default:
        yield warning(
            Bilingual("The criteria are still the national default", "発令基準は、国の設定例のままです"),
            Bilingual(
                "Hold them against the town's manual, and remove `national_default` once signed off.",
                "自分のマニュアルに合わせて直し、承認を受けたら national_default を消してください。",
            ),
            "national_default",
        )


def _named_things(pack: Pack) -> Iterator[tuple[str, Pack | Place]]:
    """Each with the start of its keys."""
    yield "", pack
    for table, places in (("river", pack.rivers), ("gauge", pack.gauges)):
        yield from ((f"{table}[{index}].", place) for index, place in enumerate(places))


def _names(named: Pack | Place) -> dict[str, str]:
    return {key: text for key in ("name", "kana", "english") if (text := getattr(named, key))}


def _levels(gauge: Gauge, where: str) -> Iterator[Finding]:
    """Real gauges have round figures too, so only a whole set fails, and a note or a code vouches for it."""
    for example in _example().gauges:
        same = [name for name, metres in gauge.thresholds.items() if example.thresholds.get(name) == metres]
        renamed = gauge.name != example.name
        copied = not renamed or gauge.thresholds.keys() == example.thresholds.keys() or len(same) > 2
        if not same or not copied or (renamed and (gauge.notes or gauge.codes)):
            continue
        problem = Bilingual(
            "The gauge {} has the example's invented levels: {}",
            "水位計「{}」に、設定例の架空の水位（{}）が残っています",
        )
        mend = Bilingual(
            "Write the river authority's figures. If these are right, say so in the gauge's `notes`.",
            "河川管理者が定めた値に直してください。この値で正しければ、水位計の注記（notes）に出典を書きます。",
        )
        found = failure if len(same) == len(example.thresholds) else warning
        levels = listed(f"{name} {gauge.thresholds[name]} m" for name in same)
        yield found(problem.format(gauge.name, levels), mend, where)
