"""The one line that is left of a card, a reminder or a direct message once it no longer asks."""

from bot import phrases
from bot.domain.state.cards import Card
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import Message, actions, button, clipped, dialog, row, small
from bot.slack.cards import controls, folding, order, reasons
from bot.slack.cards.proposal import proposals_of
from bot.slack.cards.wording import heading, headline
from bot.slack.duty import Duty

_ENDINGS = {
    Standing.APPROVED: "承認済み",
    Standing.DISMISSED: "見送り",
    Standing.REPLACED: "差し替え済み",
    Standing.EXPIRED: "失効",
}
_ONE_LINE = 60


def replaced(duty: Duty, old: Card, *, direct: bool = False) -> Message:
    """Its button still approves what it showed. A direct message keeps the list, and leads to the latest."""
    said, approve = _passed_on(old), controls.approval(duty, old)
    if not direct:
        return Message(said, [row(said, approve)])
    latest = button("最新の提案を見る", "command", duty.ticket(detail="状況"), style="primary")
    return Message(said, [*small(said, *folding.lines(duty.desk.pack, old.asked)), *actions(latest, approve)])


def ended(duty: Duty, old: Card) -> Message:
    """It has been decided, here or on a later card, or it has expired."""
    now, pack = duty.desk.clock(), duty.desk.pack
    if dispatch := duty.desk.dispatch(old.decision or 0):
        said = f"{order.signature(dispatch, now)}\n{folding.summary(pack, dispatch.broadcast.bulletins)}"
        return Message(said, small(said, "文案はチャンネルの提案のスレッドにあります。"))
    if old.replaced_by:
        said = _passed_on(old)
    else:
        about = clipped(folding.summary(pack, old.asked), 2 * _ONE_LINE)
        said = f"{_ending(duty, proposals_of(duty, [old.lead])[0], old.id)}｜{about}"
    return Message(said, small(said))


def from_before_cards(duty: Duty, proposal: Proposal) -> Message:
    """For a message from a database of format 1, in which each proposal had its own."""
    card = next((each for each in duty.desk.cards() if each.shows(proposal.id)), None)
    if not card:
        said = f"{_ending(duty, proposal, proposal.id)}｜{clipped(phrases.matter(proposal), _ONE_LINE)}"
        return Message(said, small(said))
    said = f"【新しい提案にまとめました】提案 #{proposal.id}｜{clipped(headline(proposal), _ONE_LINE)}"
    asks = dialog("この1件だけを承認しますか", headline(proposal), "承認する")
    approve = button("承認", "approve", duty.ticket(proposal.id, proposal.seal), confirm=asks)
    return Message(said, [row(said, approve)])


def _passed_on(old: Card) -> str:
    count = f"など{len(old.asked)}件" if len(old.asked) > 1 else ""
    about = f"{heading(old.lead)}{count}" if count else clipped(headline(old.lead), _ONE_LINE)
    return f"【差し替え済み】提案 #{old.id} → #{old.replaced_by}｜{about}"


def _ending(duty: Duty, proposal: Proposal, number: int) -> str:
    decided = proposal.standing in (Standing.APPROVED, Standing.DISMISSED)
    by = f"（{reasons.settled(proposal, duty.desk.clock())}）" if decided else ""
    return f"【{_ENDINGS.get(proposal.standing, '終了')}】提案 #{number}{by}"
