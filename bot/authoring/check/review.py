"""Every check, run over one municipality."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from bot.authoring.check.areas import area_findings
from bot.authoring.check.conditions import condition_findings
from bot.authoring.check.delegation import delegation_findings
from bot.authoring.check.examples import left_from_example
from bot.authoring.check.figures import Figures
from bot.authoring.check.findings import Finding
from bot.authoring.check.published import Comparison, Publication, differences
from bot.authoring.check.reach import out_of_reach
from bot.authoring.check.rivers import forecast_area_findings
from bot.authoring.check.supplies import Feeding
from bot.authoring.check.thresholds import implausible, out_of_order
from bot.authoring.check.written import Written, written_conditions
from bot.config import Town
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import Mistake


@dataclass(frozen=True, slots=True)
class Review:
    rulebook: Rulebook
    conditions: tuple[Written, ...]
    figures: Figures
    feeding: Feeding
    comparisons: tuple[Comparison, ...]
    findings: tuple[Finding, ...]
    """Failures first."""


def review(
    rulebook: Rulebook,
    town: Town | None = None,
    against: Sequence[Publication] = (),
    template_mistakes: Sequence[Mistake] = (),
    locate: Callable[[Mistake], Mistake] = lambda mistake: mistake,
) -> Review:
    """With no `town`, the pack is taken to have no feeds. `locate` finds a key in the pack's files."""
    pack = rulebook.pack
    conditions = tuple(written_conditions(rulebook))
    figures = Figures(pack, conditions)
    feeding = Feeding(pack, town.settings.feeds if town else ())
    comparisons = tuple(dict.fromkeys(each for published in against for each in published.comparisons(pack)))
    findings = (
        *left_from_example(pack),
        *condition_findings(pack, conditions),
        *out_of_order(rulebook),
        *implausible(pack),
        *figures.unused(),
        *out_of_reach(rulebook),
        *(Finding(True, each.problem, each.mend, each.where, each.file) for each in template_mistakes),
        *differences(pack, against, comparisons),
        *area_findings(pack),
        *forecast_area_findings(pack, conditions),
        *feeding.unfed(conditions),
        *(delegation_findings(town) if town else ()),
    )
    ranked = sorted(dict.fromkeys(findings), key=lambda each: not each.failed)
    return Review(
        rulebook, conditions, figures, feeding, comparisons, tuple(f.located(locate) for f in ranked)
    )
