"""What can be done with a card. A press on a replaced card acts on what that card showed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from bot import phrases
from bot.domain.people import Person, Refusal, Refused
from bot.domain.state.bulletins import Act
from bot.domain.state.cards import Card, Choice, Line
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import Json, fitted_view, listed, text
from bot.slack.cards import controls, drafts, folding, reasons
from bot.slack.cards.proposal import proposals_of
from bot.slack.cards.wording import brief
from bot.slack.duty import Ticket
from bot.slack.inbound import proposals
from bot.slack.inbound.forms import Action, Answers, Form, InputError, as_options, choice, choices
from bot.slack.inbound.request import Authority, Request, approver

OnCard = Callable[[Request, Card, Ticket], None]
OnTicket = Callable[[Request, Ticket], None]


def pressed(on_card: OnCard, on_proposal: OnTicket | None = None) -> OnTicket:
    """Finds the card as the person saw it. A button from before cards names one proposal instead."""

    def press(request: Request, ticket: Ticket) -> None:
        if shown := request.duty.desk.card(ticket.number, ticket.seal):
            on_card(request, shown, ticket)
        elif on_proposal:
            on_proposal(request, ticket)
        else:
            raise Refused(Refusal.OUTDATED)

    return press


def approve(request: Request, shown: Card, _: Ticket) -> None:
    _approve(request, shown, approver(request), Choice())


def widen(request: Request, shown: Card, _: Ticket) -> None:
    _approve(request, shown, approver(request), Choice(widen=True))


def approve_some(request: Request, shown: Card, _: Ticket) -> None:
    """A form for leaving out lines or districts. Staff record a telephoned decision with it too."""
    authority, pack = Authority(request), request.duty.desk.pack
    districts = pack.in_order(district for line in shown.asked for district in line.districts)
    _refuse_if_settled(request, shown)

    def read(answers: Answers) -> Form:
        by, lines = authority.person(answers), _chosen_lines(answers, shown.asked)
        without = frozenset(districts) - frozenset(answers.many("districts"))
        chosen = Choice(answers.one("widen") == "yes", frozenset(line.proposal for line in lines), without)
        return _confirmation(request, shown, by, chosen)

    blocks = [
        *text("発令しないものを外してください。外した分は保留になり、あとで再提案します。"),
        *authority.fields(),
        *_line_field("承認する提案", shown.asked),
        *choices("districts", "地区", {"地区": as_options(districts)}, districts),
    ]
    if shown.wider:
        blocks.append(choice("widen", "キキクルがあと1段階の地区", {"no": "加えない", "yes": "加える"}, "no"))
    request.open(Form("選んで承認", blocks, "確認へ", read))


def hold(request: Request, shown: Card, _: Ticket) -> None:
    person, desk = request.staff(), request.duty.desk
    _refuse_if_settled(request, shown)

    def read(answers: Answers) -> Action:
        reason = proposals.hold_reason(answers)
        only = [line.proposal for line in _chosen_lines(answers, shown.asked)]
        return lambda: desk.hold_card(shown.id, person, reason, shown.seal, only)

    about = _line_field("保留する提案", shown.asked) or text(folding.summary(desk.pack, shown.asked))
    request.open(Form("保留", [*about, *proposals.hold_fields()], "保留する", read))


def details(request: Request, shown: Card, _: Ticket) -> None:
    desk = request.duty.desk
    blocks = reasons.in_full(desk.pack, proposals_of(request.duty, shown.lines), desk.clock())
    request.open(Form("提案の詳細", fitted_view(blocks, "/hinan 根拠")))


def more(request: Request, shown: Card, ticket: Ticket) -> None:
    desk = request.duty.desk
    match ticket.detail:
        case "preview":
            texts = desk.preview_card(shown.id, shown.seal)
            blocks = drafts.preview(folding.summary(desk.pack, shown.asked), texts)
            request.open(Form("文案の確認（未承認）", fitted_view(blocks, "承認後のスレッド")))
        case "telephone":
            approve_some(request, shown, ticket)
        case "take":
            person = request.staff()
            with desk.store.database.transaction():
                for each in _pending(request, shown):
                    desk.take_in_hand(each.id, person)
        case "dismiss":
            _dismiss(request, shown)
        case _:
            _change(request, shown)


def settle_doubt(request: Request, ticket: Ticket) -> None:
    """Vouches for a gauge or marks it faulty, so long as a card still doubts it."""
    desk, person = request.duty.desk, request.staff()
    verdict, _, gauge = ticket.detail.partition(" ")
    if gauge not in controls.suspect_gauges(desk.overview().proposals):
        raise Refused(Refusal.OUTDATED)
    desk.report("report.fault", gauge, verdict, person)
    request.done("記録しました。")


def _approve(request: Request, shown: Card, by: Person, chosen: Choice) -> None:
    try:
        request.duty.desk.approve_card(shown.id, by, shown.seal, chosen)
    except Refused as refused:
        if refused.refusal is Refusal.DECIDED:
            raise Refused(Refusal.DECIDED, _who_decided(request, shown)) from None
        raise
    if request.caller.from_private:
        request.say(f"提案 #{shown.id} を承認しました。文案はチャンネルの提案のスレッドに出ます。")


def _confirmation(request: Request, shown: Card, by: Person, chosen: Choice) -> Form:
    """Says exactly what is about to be decided, and what is left out."""
    pack, kept, left = request.duty.desk.pack, [], []
    for line in shown.asked:
        out = chosen.without if line.proposal in (chosen.only or ()) else frozenset(line.districts)
        kept.append(replace(line, districts=tuple(d for d in line.districts if d not in out), new=()))
        left.append(replace(line, districts=tuple(d for d in line.districts if d in out), new=()))
    if not any(line.districts for line in kept):
        raise InputError("選んだ提案の地区が、1つも残っていません。", "districts")
    levels = {
        (line.threat.hazard, line.level) for line in shown.asked if line.proposal in (chosen.only or ())
    }
    added = [
        replace(each, districts=tuple(d for d in each.districts if d not in chosen.without))
        for each in shown.wider
        if chosen.widen and (each.threat.hazard, each.level) in levels
    ]
    blocks = [
        *listed("承認する", folding.lines(pack, (each for each in kept if each.districts))),
        *listed("判断で加える", folding.lines(pack, (each for each in added if each.districts))),
        *listed("⚠️ 外して保留にする", folding.lines(pack, (each for each in left if each.districts))),
        *text(f"決定者：{phrases.person(by)}"),
    ]
    submit = f"{phrases.ACTS[shown.lead.act]}を決定"
    return Form("最終確認", blocks, submit, lambda _: lambda: _approve(request, shown, by, chosen))


def _change(request: Request, shown: Card) -> None:
    """Another level, or further districts, is decided for one proposal at a time."""
    authority, pending = Authority(request), {str(each.id): each for each in _pending(request, shown)}

    def form(number: str) -> Form:
        return proposals.change_form(request, authority, pending[number])

    if len(pending) == 1:
        request.open(form(next(iter(pending))))
        return
    field = choice("line", "内容を変える提案", {number: brief(each) for number, each in pending.items()})
    request.open(Form("内容を決めて承認", [field], "次へ", lambda answers: form(answers.one("line"))))


def _dismiss(request: Request, shown: Card) -> None:
    desk, person = request.duty.desk, request.person
    if not person.decides:
        raise Refused(Refusal.NOT_APPROVER)
    if not (news := [each for each in _pending(request, shown) if each.act is Act.SUPPLEMENT]):
        raise Refused(Refusal.OUTDATED)
    lines = [Line.of(each) for each in news]

    def dismiss(chosen: Sequence[Line]) -> None:
        with desk.store.database.transaction():
            for each in news:
                if Line.of(each) in chosen:
                    desk.dismiss(each.id, person, each.seal)

    def read(answers: Answers) -> Action:
        chosen = _chosen_lines(answers, lines)
        return lambda: dismiss(chosen)

    about = _line_field("見送る追加情報", lines) or text(folding.summary(desk.pack, lines))
    request.open(
        Form("見送り", [*about, *text("住民には知らせません。発令はそのままです。")], "見送る", read)
    )


def _line_field(label: str, lines: Sequence[Line]) -> list[Json]:
    """No field if there is only one line."""
    options = {str(line.proposal): brief(line) for line in lines}
    return choices("lines", label, {label: options}, options) if len(lines) > 1 else []


def _chosen_lines(answers: Answers, lines: Sequence[Line]) -> list[Line]:
    chosen = answers.many("lines")
    return [line for line in lines if len(lines) == 1 or str(line.proposal) in chosen]


def _current(request: Request, shown: Card) -> Card:
    """The card that it has since become."""
    desk = request.duty.desk
    current = desk.card(shown.id) or shown
    while heir := desk.card(current.replaced_by or 0):
        current = heir
    return current


def _refuse_if_settled(request: Request, shown: Card) -> None:
    if not _current(request, shown).open:
        who = _who_decided(request, shown)
        raise Refused(Refusal.DECIDED, who) if who else Refused(Refusal.OUTDATED)


def _pending(request: Request, shown: Card) -> list[Proposal]:
    _refuse_if_settled(request, shown)
    return proposals_of(request.duty, _current(request, shown).lines)


def _who_decided(request: Request, shown: Card) -> str:
    decided = (Standing.APPROVED, Standing.DISMISSED)
    for each in proposals_of(request.duty, (*shown.asked, *_current(request, shown).asked)):
        if each.standing in decided:
            return f"（{reasons.settled(each, request.duty.desk.clock())}）"
    return ""
