"""Every check, run over one municipality."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from bot.authoring.check.areas import misplaced
from bot.authoring.check.delegation import misdelegated
from bot.authoring.check.findings import Finding, failure
from bot.authoring.check.published import Comparison, Publication, differences
from bot.authoring.check.reach import out_of_reach
from bot.authoring.check.supplies import Feeding
from bot.authoring.check.thresholds import implausible, out_of_order
from bot.config import Town
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import Mistake


@dataclass(frozen=True, slots=True)
class Review:
    rulebook: Rulebook
    feeding: Feeding
    comparisons: tuple[Comparison, ...]
    findings: tuple[Finding, ...]
    """Failures first."""


def review(
    rulebook: Rulebook,
    town: Town | None = None,
    against: Sequence[Publication] = (),
    template_mistakes: Sequence[Mistake] = (),
) -> Review:
    """With no `town`, the pack is taken to have no feeds."""
    pack = rulebook.pack
    feeding = Feeding(pack, town.settings.feeds if town else ())
    comparisons = tuple(dict.fromkeys(each for published in against for each in published.comparisons(pack)))
    findings = (
        *out_of_order(rulebook),
        *implausible(pack),
        *out_of_reach(rulebook),
        *(failure(str(replace(each, mend="")), each.mend) for each in template_mistakes),
        *differences(pack, against, comparisons),
        *misplaced(pack),
        *feeding.unfed(rulebook),
        *(misdelegated(town) if town else ()),
    )
    return Review(rulebook, feeding, comparisons, tuple(sorted(findings, key=lambda each: not each.failed)))
