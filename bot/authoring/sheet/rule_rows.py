"""The sheet's tables of criteria, lifting, staffing and prompts."""

from collections.abc import Iterator, Sequence
from datetime import date

from bot.authoring.check.review import Review
from bot.authoring.sheet.sections import Row, Section, fed, figure, hours, joined, section
from bot.domain.conditions.facts import Term, Way
from bot.domain.hazards import order_name
from bot.domain.pack.criteria import Cited, Criterion, Lifting, Rule, StaffingStage
from bot.domain.pack.pack import Pack


def rule_sections(review: Review) -> Iterator[Section]:
    rulebook, pack = review.rulebook, review.rulebook.pack
    for hazard in dict.fromkeys(criterion.hazard for criterion in pack.criteria):
        rows = (_criterion(review, each) for each in pack.criteria if each.hazard is hazard)
        yield section(f"発令基準：{hazard.label}", rows)
    yield section("解除", (_lifting(review, each) for each in pack.liftings))
    stages = (_stage(review, stage, test.terms if test else ()) for stage, test in rulebook.staffing)
    yield section("配備", stages)
    prompts = (
        {"ID": prompt.id, "内容": prompt.text, **_judged(review, prompt, [prompt.when], test.terms)}
        for prompt, test in rulebook.prompts
    )
    yield section("発令以外の対応", prompts)


def _criterion(review: Review, criterion: Criterion) -> Row:
    pack, checks = review.rulebook.pack, review.rulebook.checks.values()
    terms = [term for check in checks if check.criterion is criterion for term in check.test.terms]
    narrowed = f"{pack.signals[criterion.narrow].label}で地区を絞る" if criterion.narrow else ""
    if narrowed and not pack.all_meshes:
        narrowed += "（メッシュがない間は全地区）"
    stands = f"（回答は{hours(criterion.stands)}有効）" if criterion.stands else ""
    question = f"職員に質問：{criterion.ask}{stands}" if criterion.ask else ""
    return {
        "ID": criterion.id,
        "区分": order_name(criterion.hazard, criterion.level),
        "基準": criterion.text,
        "対象": (*_scope(pack, criterion), narrowed),
        **_judged(review, criterion, [criterion.when], terms, question),
    }


def _lifting(review: Review, lifting: Lifting) -> Row:
    checks = (check for each in review.rulebook.liftings.values() for check in each)
    terms = [term for check in checks if check.lifting is lifting for term in check.test.terms]
    return {
        "災害": lifting.hazard.label,
        "基準": lifting.text,
        "対象": _scope(review.rulebook.pack, lifting),
        "確認": lifting.confirm,
        **_judged(
            review, lifting, [lifting.when, *([f"unless {lifting.unless}"] if lifting.unless else [])], terms
        ),
    }


def _stage(review: Review, stage: StaffingStage, terms: Sequence[Term]) -> Row:
    by_level = f"警戒レベル{stage.level}以上の提案か発令があるとき" if stage.level else ""
    when = [stage.when or "", f"または{by_level}" if stage.when and by_level else by_level]
    return {"段階": stage.name, "要員": stage.who, **_judged(review, stage, when, terms)}


def _judged(review: Review, rule: Cited, when: list[str], terms: Sequence[Term], question: str = "") -> Row:
    return {
        "条件": when,
        "基準値": [_threshold(review.rulebook.pack, term) for term in terms if term.way is Way.THRESHOLD],
        "入力": [question, *fed(review.feeding, terms)],
        "出典": rule.cite,
        "注記": rule.notes,
    }


def _scope(pack: Pack, rule: Rule) -> tuple[str, str]:
    return joined(threat.river for threat in pack.threats_of(rule) if threat.river), joined(rule.districts)


def _threshold(pack: Pack, term: Term) -> str:
    """A figure that is the pack's own names no place, so that it is shown once and not for each district."""
    name, place = term.name, term.place
    if any(gauge.name == place and name in gauge.thresholds for gauge in pack.gauges):
        return f"{place} {name} {pack.threshold(name, place, date.min)} m"
    if place and name in (own := pack.district(place).thresholds):
        return f"{place} {figure(name, own[name])}"
    return figure(name, pack.thresholds[name])
