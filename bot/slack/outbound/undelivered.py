"""Tells people of what Slack would not take: in the channel or, if that is closed, by direct message."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from slack_sdk import WebClient

from bot import phrases
from bot.domain.state.events import Event
from bot.domain.state.proposals import Notice, Topic
from bot.slack.duty import Duty
from bot.slack.outbound.calls import NotSent
from bot.slack.roster import Roster
from bot.slack.web import tell

_SUBJECT = "Slackへの投稿"
_QUIET_FOR = timedelta(minutes=30)
"""The same thing is not told again sooner."""
_NOT_REACHED = "次の人にダイレクトメッセージが届きませんでした。電話で連絡してください。\n{people}"
_NOT_POSTED = (
    "Slackが受け付けない投稿があります（{what}、{error}）。"
    "/hinan 状況 と /hinan 記録 で内容を確認してください。提案は /hinan 状況 からも決定できます。"
)
_NOT_EDITED = (
    "Slackが投稿の更新を受け付けません（{error}）。古い表示が残っています。"
    "最新は /hinan 状況 で確認してください。"
)
_CHANNEL_CLOSED = (
    "{mark}🚨 {town}の防災チャンネルに投稿できません（{error}）。提案や文案が届いていないおそれがあります。\n"
    "この画面で /hinan 状況 と入力すると、状況の確認と決定ができます。"
    "チャンネルに hinan-bot が参加しているか、投稿が制限されていないかを確かめてください。"
)


class Undelivered:
    def __init__(self, client: WebClient, roster: Roster) -> None:
        self._client, self._roster = client, roster
        self._told: dict[tuple[str, str], datetime] = {}

    def people(self, duty: Duty, errors: Mapping[str, str]) -> None:
        """Tells the channel whose direct messages failed. `errors` has Slack's error for each user."""
        if users := [user for user in errors if self._is_news(duty, user)]:
            lines = (f"・{self._roster.label(duty.settings, user)}（{errors[user]}）" for user in users)
            self._announce(duty, _NOT_REACHED.format(people="\n".join(lines)), *users)

    def message(self, duty: Duty, event: Event, name: str, failure: NotSent) -> None:
        """The notice quotes nothing of the message, since its words may be what Slack refuses."""
        error = failure.error
        if event.notice and event.notice.subject == _SUBJECT:
            self._channel_closed(duty, error)
        elif failure.editing:
            if self._is_news(duty, "edit"):
                self._announce(duty, _NOT_EDITED.format(error=error), "edit")
        elif self._is_news(duty, name) and (failure.alone or self._is_news(duty, error)):
            what = phrases.HAPPENINGS[event.kind]
            self._announce(duty, _NOT_POSTED.format(what=what, error=error), name, error)

    def _channel_closed(self, duty: Duty, error: str) -> None:
        """Not even the notice of a refusal could be posted."""
        if self._is_news(duty, "channel"):
            self._note(duty, "channel")
            words = _CHANNEL_CLOSED.format(mark=duty.mark, town=duty.desk.pack.name, error=error)
            for user in dict.fromkeys(user for who in duty.team for user in self._roster.members(who)):
                tell(self._client, user, words)

    def _announce(self, duty: Duty, words: str, *about: str) -> None:
        duty.desk.announce(Notice(Topic.SERVICE, _SUBJECT, words))
        self._note(duty, *about)

    def _is_news(self, duty: Duty, about: str) -> bool:
        told = self._told.get((duty.ticket(), about))
        return not told or abs(duty.desk.clock() - told) > _QUIET_FOR

    def _note(self, duty: Duty, *about: str) -> None:
        self._told |= {(duty.ticket(), each): duty.desk.clock() for each in about}
