"""The Home tab: the live situation, for those who are listed."""

import logging

from bot.domain.errors import StoreFailure
from bot.slack.blocks import Json, actions, button, small, text
from bot.slack.errors import FAILURES, error_of
from bot.slack.inbound.request import Shared
from bot.slack.summaries import status

log = logging.getLogger(__name__)

_BLOCKS = 99


def publish(shared: Shared, user: str) -> None:
    try:
        blocks = _boards(shared, user)
    except StoreFailure as failure:
        blocks = text(f"❌ データベースを読めないため、状況を表示できません。\n{failure}")
    if len(blocks) > _BLOCKS:
        blocks[_BLOCKS:] = small("長いため以下を省略しました。続きはチャンネルで /hinan 状況")
    try:
        shared.client.views_publish(user_id=user, view={"type": "home", "blocks": blocks})
    except FAILURES as failure:
        log.warning("the Home tab could not be drawn: %s", error_of(failure))


def _boards(shared: Shared, user: str) -> list[Json]:
    blocks: list[Json] = []
    for duty in shared.duties.values():
        if shared.roster.lists(duty.settings, user) and len(blocks) <= _BLOCKS:
            heading, *board = status.situation(duty).blocks
            blocks += [heading, *duty.banner(), *actions(button("更新", "refresh", duty.ticket())), *board]
    return blocks or text(
        "この画面は登録された職員に表示します。状況は、防災チャンネルで /hinan 状況 と入力すると見られます。"
    )
