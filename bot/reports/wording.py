"""Words that the summary, the pictures and the report share."""

from datetime import datetime

from bot.domain.hazards import ORDER_NAMES
from bot.domain.state.bulletins import Act, Bulletin
from bot.phrases import ACTS, clock_time

CREDIT = "出典：気象庁（https://www.jma.go.jp/）の情報をhinan-botが加工。気象庁の発表そのものではありません。"
ANCHOR_LENGTH = 16
"""How much of the log's last hash is shown, as its 照合番号."""


def span(start: datetime, end: datetime) -> str:
    return f"{clock_time(start)}〜{clock_time(end)}"


def deed(bulletin: Bulletin) -> str:
    """What a decision did, without where."""
    order = ORDER_NAMES[bulletin.level]
    if bulletin.act in (Act.LOWER, Act.CORRECT):
        return f"{order}に{ACTS[bulletin.act]}"
    return f"{order}{'の' if bulletin.act is Act.SUPPLEMENT else 'を'}{ACTS[bulletin.act]}"
