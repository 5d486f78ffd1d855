"""What each channel is told of the bot's own connection."""

import logging
from collections.abc import Sequence

from bot.domain.state.events import Happening
from bot.domain.state.proposals import Notice, Topic
from bot.slack.duty import Duty
from bot.store import Entry

log = logging.getLogger(__name__)

BUTTONS_DOWN = Notice(
    Topic.SERVICE,
    "ボタン",
    "ボタンと /hinan が使えません（Slackからの接続が切れています）。監視と投稿は続いています。\n"
    "急ぐときはサーバーの端末で、hinan pending で提案を確認し、hinan approve で承認してください。",
)
BUTTONS_BACK = Notice(
    Topic.SERVICE, "ボタン", "ボタンと /hinan が復旧しました。止まっていた間の操作は、やり直してください。"
)
_OTHER_SOCKETS = (
    "Slackへの接続がほかに{count}本あり、ボタンや /hinan の操作が届かないことがあります。"
    "押しても表示が変わらないときは、もう一度押すか、サーバーの端末で hinan approve を使ってください。\n"
    "原因は次のどちらかです。\n"
    "・切れた古い接続がSlack側に残っている（5時間ほどで消えます）\n"
    "・試験用や予備機など、別のhinan-botが同じSlackアプリで動いている（あれば止めてください）"
)
_GROUP_UNREADABLE = (
    "Slackのユーザーグループ {group} のメンバーを読めません（{error}）。"
    "このグループだけで登録された人は操作ができず、ダイレクトメッセージも届きません。"
    "サーバーで hinan doctor を実行して確かめてください。"
)
_LOOK_BACK = 200


def tell_of_buttons(duties: Sequence[Duty], working: bool) -> None:
    """Says once that the buttons are down, and once that they are back, even across a restart."""
    for duty in duties:
        last = last_word(duty, BUTTONS_DOWN)
        if working == bool(last and last.event.notice == BUTTONS_DOWN):
            duty.desk.announce(BUTTONS_BACK if working else BUTTONS_DOWN)


def tell_of_other_sockets(duties: Sequence[Duty], count: int) -> None:
    log.warning(
        "Slack counts %s more sockets, dead ones or another copy's. They will take some clicks", count
    )
    for duty in duties:
        duty.desk.announce(Notice(Topic.SERVICE, "ほかの接続", _OTHER_SOCKETS.format(count=count)))


def tell_of_group(duties: Sequence[Duty], group: str, error: str) -> None:
    for duty in duties:
        if group in duty.team:
            words = _GROUP_UNREADABLE.format(group=group, error=error)
            duty.desk.announce(Notice(Topic.SERVICE, "ユーザーグループ", words))


def is_outage(notice: Notice) -> bool:
    return notice.topic is Topic.BLIND or notice == BUTTONS_DOWN


def is_recovery(notice: Notice) -> bool:
    return notice.topic is Topic.SIGHTED or notice == BUTTONS_BACK


def last_word(duty: Duty, about: Notice) -> Entry | None:
    """The latest outage or recovery of the same thing."""
    for entry in duty.desk.store.log.last(duty.desk.pack.code, _LOOK_BACK, [Happening.NOTICED]):
        said = entry.event.notice
        if said and said.subject == about.subject and (is_outage(said) or is_recovery(said)):
            return entry
    return None
