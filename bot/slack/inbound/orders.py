"""Decisions with no proposal: issuing by judgement, lifting, lowering, correcting and withdrawing.

Each ends on a page that says exactly what is about to be decided, and what is left out.
"""

from collections.abc import Iterable, Sequence

from bot import phrases
from bot.domain.hazards import Case, Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Refusal, Refused
from bot.domain.state.bulletins import Act, Bulletin, Order, seal_of_all_orders, seal_of_orders
from bot.domain.state.proposals import Proposal
from bot.slack.blocks import Json, header, text
from bot.slack.cards.wording import brief, headline, named, population, seal_of, title
from bot.slack.duty import Ticket
from bot.slack.inbound.forms import Action, Answers, Form, InputError, as_options, choice, choices, typed
from bot.slack.inbound.request import Authority, Request

_ALL = "*"
_ANY_RIVER, _RESERVOIR = "洪水（地区内のすべての川）", "洪水（ため池）"
_TSUNAMIS = {
    Case.TSUNAMI_ADVISORY: "津波注意報",
    Case.TSUNAMI_WARNING: "津波警報",
    Case.TSUNAMI_MAJOR: "大津波警報",
    Case.SHAKING: "強い揺れ・長い揺れ",
    Case.DISTANT: "遠地地震",
}
_AMENDMENTS = {
    Act.LIFT: "解除（危険がなくなった）",
    Act.LOWER: "レベルの引き下げ",
    Act.CORRECT: "訂正（レベルや地区を誤った）",
    Act.WITHDRAW: "取消（発令そのものが誤り）",
}


def issue(request: Request) -> None:
    authority, pack = Authority(request), request.duty.desk.pack
    rivers = (Threat(Hazard.FLOOD, river.name) for river in pack.rivers)
    known = dict.fromkeys((*pack.threats, Threat(Hazard.FLOOD), *rivers))
    threats = {threat.label: threat for threat in sorted(known, key=lambda each: each.river is not None)}
    labels = as_options(threats) | ({Hazard.FLOOD.label: _ANY_RIVER} if pack.rivers else {})
    if any(criterion.case is Case.RESERVOIR for criterion in pack.criteria):
        threats[_RESERVOIR], labels[_RESERVOIR] = Threat(Hazard.FLOOD), _RESERVOIR

    def read(answers: Answers) -> Form:
        chosen = answers.one("threat")
        return _issuing(request, authority, threats[chosen], Case.RESERVOIR if chosen == _RESERVOIR else None)

    request.open(Form("判断で発令", [choice("threat", "災害の種類", labels)], "次へ", read))


def amend(request: Request, ticket: Ticket | None = None) -> None:
    """From a decision's own button, for one of its orders; or from the command, for any order in force."""
    authority, in_force = Authority(request), request.duty.desk.orders()
    orders = {str(order.id): order for order in in_force if not ticket or _is_on(request, ticket, order)}
    if not orders:
        raise Refused(Refusal.NOT_IN_FORCE)

    def read(answers: Answers) -> Form:
        if answers.one("order") == _ALL:
            if Act(answers.one("act")) is not Act.LIFT:
                raise InputError("まとめて行えるのは、解除だけです。", "act")
            return _lifting_together(request, authority, in_force)
        order, act = orders[answers.one("order")], Act(answers.one("act"))
        if act is Act.LOWER and not _lower_levels(order):
            raise InputError("この発令には、引き下げる先のレベルがありません。", "act")
        return _amending(
            request, authority, act, order, [each for each in in_force if each.threat == order.threat]
        )

    lowerable = any(map(_lower_levels, orders.values()))
    acts = {act.value: label for act, label in _AMENDMENTS.items() if act is not Act.LOWER or lowerable}
    labels = {number: f"#{number} {brief(order)}" for number, order in orders.items()}
    if len({order.threat for order in orders.values() if order.threat.hazard is not Hazard.TSUNAMI}) > 1:
        labels = {_ALL: "いくつかの発令をまとめて解除"} | labels
    fields = [
        choice("order", "発令", labels, next(iter(orders)) if len(orders) == 1 else ""),
        choice("act", "行うこと", acts, Act.LIFT.value),
    ]
    request.open(Form("解除・訂正など", fields, "次へ", read))


def confirmation(
    pack: Pack, about: Proposal | Bulletin, by: Person, remarks: Sequence[str], action: Action
) -> Form:
    people = population(pack, about.threat, about.districts)
    blocks = [
        header(title(about)),
        *text(f"対象：{phrases.places(about.districts)}{people}", *remarks, f"決定者：{phrases.person(by)}"),
    ]
    return Form("最終確認", blocks, f"{phrases.ACTS[about.act]}を決定", lambda _: action)


def level_field(threat: Threat, initial: int | None = None) -> list[Json]:
    levels = {str(level): order_name(threat.hazard, level) for level in (3, 4, 5)}
    return [] if threat.hazard is Hazard.TSUNAMI else [choice("level", "レベル", levels, str(initial))]


def district_field(offered: Iterable[str], initial: Iterable[str], everywhere: str = "") -> list[Json]:
    options = ({_ALL: everywhere} if everywhere else {}) | as_options(offered)
    return choices("districts", "地区", {"地区": options}, initial)


def _is_on(request: Request, ticket: Ticket, order: Order) -> bool:
    dispatch = request.duty.desk.dispatch(order.id)
    return bool(dispatch and (dispatch.bulletin.id, seal_of(order.time)) == (ticket.number, ticket.seal))


def _lower_levels(order: Order) -> dict[str, str]:
    levels = () if order.threat.hazard is Hazard.TSUNAMI else range(order.level - 1, 2, -1)
    return {str(level): order_name(order.threat.hazard, level) for level in levels}


def _issuing(request: Request, authority: Authority, threat: Threat, known_case: Case | None) -> Form:
    desk, pack = request.duty.desk, request.duty.desk.pack
    zoned, tsunami = pack.districts_of(threat), threat.hazard is Hazard.TSUNAMI
    all_rivers = bool(pack.rivers) and threat == Threat(Hazard.FLOOD) and not known_case
    if all_rivers:
        zoned = pack.in_order((*zoned, *(district for river in pack.rivers for district in river.districts)))

    def read(answers: Answers) -> Form:
        chosen, by, level = (
            answers.many("districts"),
            authority.person(answers),
            int(answers.one("level") or 4),
        )
        districts = pack.in_order(d for each in chosen for d in (zoned if each == _ALL else (each,)))
        case = Case(answers.one("case")) if tsunami else known_case
        return confirmation(
            pack,
            Bulletin(0, Act.ISSUE, threat, level, districts, desk.clock()),
            by,
            [
                "この地区のすべての川が対象です。同じレベル以下の提案は出なくなります。"
                if all_rivers
                else "",
                named("対象外の地区", (d for d in zoned if d not in districts)),
            ],
            lambda: desk.issue(threat, level, districts, by, answers.one("reason"), case),
        )

    everywhere = f"対象区域のある全{len(zoned)}地区" if len(zoned) > 1 and not threat.river else ""
    cases = {case.value: label for case, label in _TSUNAMIS.items()}
    blocks = [
        *authority.fields(),
        *level_field(threat),
        *([choice("case", "発令のきっかけ", cases)] if tsunami else ()),
        *district_field(
            (d.name for d in pack.districts), zoned if threat.river or tsunami else (), everywhere
        ),
        typed("reason", "理由（記録に残ります）", optional=True),
    ]
    return Form(f"発令：{threat.label}", blocks, "確認へ", read)


def _lifting_together(request: Request, authority: Authority, in_force: Sequence[Order]) -> Form:
    """By hazard and district, for every river at once. A tsunami's order is lifted on its own."""
    desk, pack = request.duty.desk, request.duty.desk.pack
    offered = [order for order in in_force if order.threat.hazard is not Hazard.TSUNAMI]

    def read(answers: Answers) -> Form:
        by, reason = authority.person(answers), answers.one("reason")
        hazards, districts = answers.many("hazards"), answers.many("districts")
        places: dict[Threat, list[str]] = {}
        staying: list[str] = []
        for order in in_force:
            for district in order.districts:
                ends = order.threat.hazard in hazards and district in districts
                (places.setdefault(order.threat, []) if ends else staying).append(district)
        if not places:
            raise InputError("選んだ地区に、その災害の発令はありません。", "districts")
        lines = (f"{threat.label}：{phrases.places(pack.in_order(own))}" for threat, own in places.items())
        remarks = named("発令が残る地区", pack.in_order(staying)), f"理由：{reason}" if reason else ""
        blocks = [header("まとめて解除"), *text(*lines, *remarks, f"決定者：{phrases.person(by)}")]
        seal = seal_of_all_orders(in_force)
        return Form(
            "最終確認", blocks, "解除を決定", lambda _: lambda: desk.lift_together(places, by, seal, reason)
        )

    ordered = pack.in_order(district for order in offered for district in order.districts)
    kinds = {order.threat.hazard.value: order.threat.hazard.label for order in offered}
    blocks = [
        *authority.fields(),
        *choices("hazards", "解除する災害", {"解除する災害": kinds}, ()),
        *district_field(ordered, ordered),
        typed("reason", "理由（記録に残ります）", optional=True),
    ]
    return Form("まとめて解除", blocks, "確認へ", read)


def _amending(request: Request, authority: Authority, act: Act, order: Order, alike: Sequence[Order]) -> Form:
    """`alike` are all the orders in force for the same hazard and river."""
    desk, pack, threat = request.duty.desk, request.duty.desk.pack, order.threat
    covered = alike if act is Act.LIFT else [each for each in alike if each.level == order.level]
    levels = {district: each.level for each in covered for district in each.districts}
    mistaken, seal = act in (Act.CORRECT, Act.WITHDRAW), seal_of_orders(alike, threat)

    def decide(level: int, districts: Sequence[str], by: Person, reason: str) -> None:
        if act is Act.CORRECT:
            desk.correct(order.id, level, districts, by, seal, reason)
        elif act is Act.WITHDRAW:
            desk.withdraw(order.id, by, seal, reason)
        elif act is Act.LOWER:
            desk.lower(threat, districts, by, seal, reason, to=level)
        else:
            desk.lift(threat, districts, by, seal, reason)

    def read(answers: Answers) -> Form:
        by, reason = authority.person(answers), answers.one("reason")
        districts = pack.in_order(answers.many("districts") or order.districts)
        level = int(answers.one("level") or order.level)
        if act is Act.LIFT:
            level = max(levels[district] for district in districts)
        if act is Act.CORRECT and (level, districts) == (order.level, order.districts):
            raise InputError("いまの発令と同じ内容です。", "districts")
        rest = [d for d in (order.districts if mistaken else pack.in_order(levels)) if d not in districts]
        remarks = [
            named("⚠️ この発令から外れる地区" if mistaken else "いまの発令を続ける地区", rest),
            f"理由：{reason}" if reason else "",
        ]
        about = Bulletin(0, act, threat, level, districts, desk.clock())
        return confirmation(pack, about, by, remarks, lambda: decide(level, districts, by, reason))

    blocks = [*text(f"#{order.id} {headline(order)}"), *authority.fields()]
    if act is Act.CORRECT:
        blocks += [
            *level_field(threat, order.level),
            *district_field((d.name for d in pack.districts), order.districts),
        ]
    elif not mistaken:
        if act is Act.LOWER:
            blocks.append(choice("level", "引き下げ後のレベル", _lower_levels(order), str(order.level - 1)))
        blocks += district_field(pack.in_order(levels), order.districts)
    label = "理由（住民向けの文案に入ります）" if mistaken else "理由（記録に残ります）"
    blocks.append(typed("reason", label, optional=not mistaken, limit=60 if mistaken else 200))
    return Form(phrases.ACTS[act], blocks, "確認へ", read)
