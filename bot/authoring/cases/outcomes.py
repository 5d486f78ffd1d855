"""What the desk puts out, in the words that a case expects it in."""

from collections.abc import Iterator
from dataclasses import dataclass

from bot.domain.errors import Bilingual, did_you_mean
from bot.domain.hazards import Hazard
from bot.domain.pack.pack import Pack
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Topic

_PROPOSALS = ("issue", "supplement", "lower", "lift")


@dataclass(frozen=True, slots=True)
class Outcome:
    words: tuple[str, ...]
    """Its kind, then what it is about: issue, flood, 4 and the river."""
    criteria: tuple[str, ...] = ()
    districts: tuple[str, ...] = ()

    @property
    def is_proposal(self) -> bool:
        return self.words[0] in _PROPOSALS

    def fits(self, actual: "Outcome") -> bool:
        """Other criteria may be met too; but districts, if any are named, are exactly those."""
        return (
            self.words == actual.words
            and set(self.criteria) <= set(actual.criteria)
            and (not self.districts or set(self.districts) == set(actual.districts))
        )

    def __str__(self) -> str:
        by = ("by", *self.criteria) if self.criteria else ()
        return " ".join((*self.words, *by, *(("in", *self.districts) if self.districts else ())))


def outcomes_of(event: Event) -> Iterator[Outcome]:
    if event.kind is Happening.PROPOSED and (proposal := event.proposal):
        hazard, river = proposal.threat
        lifts = proposal.act == "lift"
        words = (proposal.act, hazard, None if lifts else proposal.level, river)
        criteria = () if lifts or proposal.act == "lower" else proposal.criteria
        yield Outcome(tuple(str(word) for word in words if word), criteria, proposal.districts)
    elif event.kind is Happening.ASKED and event.question and not event.question.gaps:
        yield from (Outcome(("ask", criterion)) for criterion in event.question.criteria)
    elif event.kind is Happening.NOTICED and event.notice and (said := _words(event.notice)):
        yield Outcome(said)


def _words(notice: Notice) -> tuple[str, ...]:
    match notice.topic:
        case Topic.SAFETY_NET if notice.threat:
            return tuple(
                str(w) for w in ("notice", notice.threat.hazard, notice.level, notice.threat.river) if w
            )
        case Topic.STAFFING:
            return "staffing", *notice.subject.split()
        case Topic.PROMPT:
            return "prompt", notice.key.split("/")[1]
    return ()


def read_outcome(text: str, pack: Pack) -> Outcome:
    """Raises ValueError. Every name is checked, or a misspelt `expect_no` would always pass."""
    rest, _, districts = " ".join(text.split()).partition(" in ")
    head, _, criteria = rest.partition(" by ")
    outcome = Outcome(tuple(head.split()), tuple(criteria.split()), tuple(districts.split()))
    kind, _, about = head.partition(" ")
    subjects = _subjects(pack)
    require(Bilingual("kind of outcome", "結果の種類"), kind, list(subjects))
    if about not in subjects[kind]:
        problem = Bilingual("the pack never gives {!r}. {}", "このパックから「{}」は出ません。{}")
        raise ValueError(problem.format(head, did_you_mean(about, subjects[kind])))
    for criterion in outcome.criteria:
        require(Bilingual("criterion", "基準"), criterion, [each.id for each in pack.criteria])
    for district in outcome.districts:
        require(Bilingual("district", "地区"), district, [each.name for each in pack.districts])
    return outcome


def require(what: Bilingual, name: str, known: list[str]) -> None:
    if name not in known:
        problem = Bilingual("there is no {0} called {1!r}. {2}", "「{1}」という{0}はありません。{2}")
        raise ValueError(problem.format(what, name, did_you_mean(name, known)))


def _subjects(pack: Pack) -> dict[str, list[str]]:
    threats = [(str(hazard), "") for hazard in Hazard] + [("flood", river.name) for river in pack.rivers]
    levels = [f"{hazard} {level} {river}".strip() for hazard, river in threats for level in (3, 4, 5)]
    return {
        "issue": levels,
        "supplement": levels,
        "lower": levels,
        "lift": [f"{hazard} {river}".strip() for hazard, river in threats],
        "ask": [criterion.id for criterion in pack.criteria if criterion.ask],
        "notice": levels,
        "staffing": [" ".join(stage.name.split()) for stage in pack.staffing],
        "prompt": [prompt.id for prompt in pack.prompts],
    }
