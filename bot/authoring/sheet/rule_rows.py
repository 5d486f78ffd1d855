"""The sheet's tables of criteria, lifting, staffing and prompts."""

from collections.abc import Iterator
from datetime import date

from bot.authoring.check.review import Review
from bot.authoring.check.written import Use, Written
from bot.authoring.sheet.sections import Row, Section, fed, hours, joined, section
from bot.domain.conditions.facts import Term, Way
from bot.domain.conditions.sentences import sentence
from bot.domain.hazards import order_name
from bot.domain.pack.criteria import Cited, Criterion, Lifting, Prompt, Rule, StaffingStage
from bot.domain.pack.pack import Pack


def rule_sections(review: Review) -> Iterator[Section]:
    pack = review.rulebook.pack
    for hazard in dict.fromkeys(criterion.hazard for criterion in pack.criteria):
        rows = (_criterion(review, each) for each in pack.criteria if each.hazard is hazard)
        yield section(f"発令基準：{hazard.label}", rows)
    yield section("解除", (_lifting(review, each) for each in pack.liftings))
    yield section("配備", (_stage(review, each) for each in pack.staffing))
    yield section("発令以外の対応", (_prompt(review, each) for each in pack.prompts))


def _criterion(review: Review, criterion: Criterion) -> Row:
    pack = review.rulebook.pack
    narrowed = f"{pack.signals[criterion.narrow].label}で地区を絞る" if criterion.narrow else ""
    if narrowed and not pack.all_meshes:
        narrowed += "（メッシュがない間は全地区）"
    stands = f"（回答は{hours(criterion.stands)}有効）" if criterion.stands else ""
    question = f"職員に質問：{criterion.ask}{stands}" if criterion.ask else ""
    only_if = "そのうえで、職員が質問に「はい」と答えたとき" if criterion.ask else ""
    return {
        "ID": criterion.id,
        "区分": order_name(criterion.hazard, criterion.level),
        "基準": criterion.text,
        "対象": (*_scope(pack, criterion), narrowed),
        **_judged(review, criterion, [criterion.when], only_if, question),
    }


def _lifting(review: Review, lifting: Lifting) -> Row:
    formulas = [lifting.when, f"unless {lifting.unless}" if lifting.unless else ""]
    return {
        "災害": lifting.hazard.label,
        "区分": f"{order_name(lifting.hazard, lifting.level)}へ引き下げ" if lifting.level else "",
        "基準": lifting.text,
        "対象": _scope(review.rulebook.pack, lifting),
        "確認": lifting.confirm,
        **_judged(review, lifting, formulas),
    }


def _stage(review: Review, stage: StaffingStage) -> Row:
    by_level = f"警戒レベル{stage.level}以上の提案か発令があるとき" if stage.level else ""
    if stage.when and by_level:
        by_level = f"または、{by_level}"
    return {"段階": stage.name, "要員": stage.who, **_judged(review, stage, [stage.when or ""], by_level)}


def _prompt(review: Review, prompt: Prompt) -> Row:
    return {"ID": prompt.id, "内容": prompt.text, **_judged(review, prompt, [prompt.when])}


def _judged(review: Review, rule: Cited, formulas: list[str], besides: str = "", question: str = "") -> Row:
    conditions = [written for written in review.conditions if written.rule is rule]
    terms = [term for written in conditions for term in written.terms]
    return {
        "条件": [*(line for written in conditions for line in _sentences(written)), besides],
        "式": formulas,
        "基準値": [_threshold(review.rulebook.pack, term) for term in terms if term.way is Way.THRESHOLD],
        "入力": [question, *fed(review.feeding, terms)],
        "出典": rule.cite,
        "注記": rule.notes,
    }


def _sentences(written: Written) -> Iterator[str]:
    """One for each group of places that are judged alike."""
    groups: dict[str, list[Use]] = {}
    for use in written.uses:
        groups.setdefault(sentence(use.test.condition, use.scope), []).append(use)
    for said, uses in groups.items():
        places = f"{_places(uses, written)}：" if len(groups) > 1 else ""
        yield f"ただし、{places}{said}は提案しない" if written.key == "unless" else places + said


def _places(uses: list[Use], written: Written) -> str:
    """A river's districts are named only if some of them are judged otherwise."""
    names = []
    for river in dict.fromkeys(use.river for use in uses):
        districts = [use.district for use in uses if use.river == river]
        if not river:
            names += districts
        elif len(districts) == sum(use.river == river for use in written.uses):
            names.append(river)
        else:
            names.append(f"{river}（{'・'.join(districts)}）")
    return joined(names)


def _scope(pack: Pack, rule: Rule) -> tuple[str, str]:
    return joined(threat.river for threat in pack.threats_of(rule) if threat.river), joined(rule.districts)


def _threshold(pack: Pack, term: Term) -> str:
    """A figure that is the pack's own names no place, so that it is shown once and not for each district."""
    name, place = term.name, term.place
    own = pack.is_gauge_threshold(name, place) or (place and name in pack.district(place).thresholds)
    figure = f"{name} {pack.threshold(name, place, date.min)} {pack.threshold_unit(name, place)}"
    return f"{place} {figure}" if own else figure
