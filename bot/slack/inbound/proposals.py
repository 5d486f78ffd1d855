"""Acts on one proposal: the forms that a card opens for it, and the buttons posted before cards."""

from dataclasses import replace
from functools import partial

from bot.domain.people import Person, Refusal, Refused
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import Json, text
from bot.slack.cards import drafts, reasons
from bot.slack.cards.wording import headline, named
from bot.slack.duty import Ticket
from bot.slack.inbound.forms import Action, Answers, Form, InputError, as_options, choice, typed
from bot.slack.inbound.orders import confirmation, district_field, level_field
from bot.slack.inbound.request import Authority, Request, approver

_REASONS = ("現地を確認中", "観測値を確認中", "気象台や県に照会中", "決裁者に連絡中")


def approve(request: Request, ticket: Ticket) -> None:
    try:
        request.duty.desk.approve(ticket.number, approver(request), ticket.seal)
    except Refused as refused:
        if refused.refusal is Refusal.DECIDED:
            _pending(request, ticket)  # Says who was first.
        raise
    if request.caller.from_private:
        request.say(f"提案 #{ticket.number} を承認しました。文案はチャンネルの提案のスレッドに出ます。")


def hold(request: Request, ticket: Ticket) -> None:
    person, proposal = request.staff(), _pending(request, ticket)

    def read(answers: Answers) -> Action:
        reason = hold_reason(answers)
        return lambda: request.duty.desk.hold(proposal.id, person, reason, ticket.seal)

    request.open(Form("保留", [*text(headline(proposal)), *hold_fields()], "保留する", read))


def hold_fields() -> list[Json]:
    return [
        choice("usual", "よくある理由", as_options(_REASONS), optional=True),
        typed("reason", "理由", optional=True),
        *text("基準に該当している間は、時間がたつか悪化すると再提案します。"),
    ]


def hold_reason(answers: Answers) -> str:
    if not (reason := "：".join(filter(None, (answers.one("usual"), answers.one("reason"))))):
        raise InputError("理由を選ぶか、入力してください。", "reason")
    return reason


def more(request: Request, ticket: Ticket) -> None:
    desk = request.duty.desk
    match ticket.detail:
        case "preview":
            proposal = _pending(request, ticket)
            blocks = drafts.preview(headline(proposal), desk.preview(proposal.id))
            request.open(Form("文案の確認（未承認）", blocks))
        case "take":
            desk.take_in_hand(_pending(request, ticket).id, request.staff())
        case "together":
            _approve_together(request, ticket)
        case "dismiss":
            desk.dismiss(ticket.number, request.person, ticket.seal)
        case _:
            request.open(change_form(request, Authority(request), _pending(request, ticket)))


def change_form(request: Request, authority: Authority, proposal: Proposal) -> Form:
    desk = request.duty.desk
    issuing, threat = proposal.act is Act.ISSUE, proposal.threat
    staying = proposal.left_out if proposal.act is Act.LIFT else ()

    def read(answers: Answers) -> Form:
        by, districts = authority.person(answers), desk.pack.in_order(answers.many("districts"))
        level = int(answers.one("level") or proposal.level)
        changes = [
            named("⚠️ 提案から外す地区", (d for d in proposal.districts if d not in districts)),
            named("提案に加える地区", (d for d in districts if d not in proposal.districts)),
            named(
                "発令を続ける地区" if staying else "対象外のままの地区",
                (d for d in proposal.left_out if d not in districts),
            ),
            f"⚠️ 提案のレベル{proposal.level}から変更します。" if level != proposal.level else "",
        ]
        return confirmation(
            desk.pack,
            replace(proposal, level=level, districts=districts),
            by,
            changes,
            lambda: desk.approve(proposal.id, by, proposal.seal, level=level, districts=districts),
        )

    offered = (
        [district.name for district in desk.pack.districts] if issuing else [*proposal.districts, *staying]
    )
    blocks = [
        *text(f"提案 #{proposal.id} {headline(proposal)}"),
        *authority.fields(),
        *(level_field(threat, proposal.level) if issuing else ()),
        *district_field(offered, proposal.districts),
    ]
    return Form("内容を決めて承認", blocks, "確認へ", read)


def _approve_together(request: Request, ticket: Ticket) -> None:
    authority, first, desk = Authority(request), _pending(request, ticket), request.duty.desk
    alike = [
        each
        for each in desk.overview().proposals
        if (each.act, each.threat.hazard, each.level) == (first.act, first.threat.hazard, first.level)
        and (each.id == first.id or (each.standing is Standing.OPEN and not each.suspect))
    ]

    def decide(by: Person) -> None:
        desk.approve_together({each.id: each.seal for each in alike}, by)

    blocks = [
        *text(f"次の{len(alike)}件を、提案のとおり承認します。", *(f"#{p.id} {headline(p)}" for p in alike)),
        *text(*dict.fromkeys(f"☑ 解除の前に確認：{line}" for each in alike for line in each.confirm)),
        *authority.fields(),
    ]
    request.open(
        Form("まとめて承認", blocks, "すべて承認", lambda answers: partial(decide, authority.person(answers)))
    )


def _pending(request: Request, ticket: Ticket) -> Proposal:
    desk = request.duty.desk
    proposal = desk.proposal(ticket.number)
    if not proposal:
        raise Refused(Refusal.NOT_FOUND)
    if proposal.standing in (Standing.APPROVED, Standing.DISMISSED) and proposal.settled_by:
        raise Refused(Refusal.DECIDED, f"（{reasons.settled(proposal, desk.clock())}）")
    if not proposal.pending or proposal.seal != ticket.seal:
        raise Refused(Refusal.OUTDATED)
    return proposal
