"""Whether a pack's rivers hear the right flood forecasts. A wrong code gives no error, only silence."""

from collections.abc import Iterator, Sequence

from bot.authoring.check.findings import Finding, warning
from bot.authoring.check.written import Written
from bot.authoring.init.municipalities import Municipality, municipalities
from bot.authoring.init.rivers import ForecastRiver, forecast_rivers, rivers_in
from bot.domain.conditions.facts import Term, Way
from bot.domain.errors import Bilingual, listed
from bot.domain.pack.criteria import Criterion
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import River
from bot.domain.readings.readings import plain


def forecast_area_findings(pack: Pack, conditions: Sequence[Written]) -> Iterator[Finding]:
    town = next((town for town in municipalities() if town.code == pack.code), None)
    for index, river in enumerate(pack.rivers):
        if river.forecast_area:
            yield from _code(river, river.forecast_area, town, f"river[{index}].forecast_area")
            yield from _shared_warning(pack, river, conditions)
    heard = {river.forecast_area for river in pack.rivers}
    if town and (unheard := [each for each in rivers_in(town) if each.code not in heard]):
        problem = Bilingual(
            "JMA's flood forecasts for {} cover {}, but will give only a notice",
            "{}の指定河川洪水予報は{}も対象ですが、お知らせが出るだけで、提案は出ません",
        )
        mend = Bilingual(
            "Give that code to a [[river]] as its `forecast_area`.",
            "河川の予報区域（forecast_area）に、この番号を書いてください。",
        )
        yield warning(problem.format(_named(unheard), town.name), mend)


def _named(rivers: Sequence[ForecastRiver]) -> Bilingual:
    return listed(f"{river.code} {river.official}" for river in rivers)


def _code(river: River, code: str, town: Municipality | None, where: str) -> Iterator[Finding]:
    own = rivers_in(town) if town else ()
    mend = Bilingual("Use one of the town's own: {}.", "この市町村の予報区域から選んでください：{}")
    mend = mend.format(_named(own))
    if not own:
        mend = Bilingual(
            "JMA lists no forecast river for the town, so remove it unless it is meant.",
            "気象庁の一覧では、この市町村に洪水予報河川はありません。誤りなら消してください。",
        )
    actual = forecast_rivers().get(code)
    if not actual:
        problem = Bilingual(
            f"JMA has no forecast area {code}, so no forecast would be seen for {river.name}",
            f"気象庁に予報区域 {code} はないので、{river.name}の洪水予報は届きません",
        )
        yield Finding(town is not None, problem, mend, where)  # An invented town may have invented rivers.
    elif town and actual not in own:
        problem = Bilingual(
            f"{river.name} has the code of {actual.official}, which JMA does not list for {town.name}",
            f"{river.name}の予報区域 {code} は{actual.official}のもので、{town.name}は対象に入っていません",
        )
        yield warning(problem, mend, where)
    elif not _is_called(river, actual) and any(_is_called(river, each) for each in own):
        problem = Bilingual(
            f"{river.name} has the code of another river, {actual.official}",
            f"{river.name}の予報区域 {code} は、別の河川（{actual.official}）のものです",
        )
        yield warning(problem, mend, where)


def _is_called(river: River, forecast: ForecastRiver) -> bool:
    return any(plain(name) in plain(forecast.official) for name in (river.name, *river.aliases))


def _shared_warning(pack: Pack, river: River, conditions: Sequence[Written]) -> Iterator[Finding]:
    """Where the stretches of one forecast go by different gauges, the whole river's level orders them all."""
    stretches = [each for each in pack.rivers if each.forecast_area == river.forecast_area]
    gauges = list(dict.fromkeys(gauge for each in stretches for gauge in each.gauges))
    if len(gauges) < 2:
        return
    whole = Term(Way.NOW, "warning.flood", river.name)
    for written in conditions:
        if isinstance(written.rule, Criterion) and whole in written.terms:
            problem = Bilingual(
                "{} reads the whole river's forecast, so {} all get the level of the worst",
                "{}は河川全体の洪水予報を読むので、{}のどの区間も、最も悪い地点のレベルになります",
            )
            mend = Bilingual(
                "For each gauge's own level, write warning.gauge in place of warning.flood.",
                "区間ごとに見るには、warning.flood を warning.gauge（受け持ち区間の洪水予報）に変えます。",
            )
            yield warning(problem.format(written.name, listed(gauges)), mend, written.where)
