"""hinan doctor"""

import logging
from pathlib import Path

import click

from bot.cli.commands._options import config_option
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.config import load_config
from bot.domain.errors import Bilingual, in_language
from bot.service.doctor import examine

_OK, _FAIL = Bilingual("ok  ", "正常"), Bilingual("FAIL", "異常")


@japanese_help(
    "データベース、トークン、ボタンの受信、チャンネル、決裁者、時計、呼び出し、情報源を点検します。\n"
    "Slack には何も投稿しません。",
    config_file="設定ファイル。",
    page="すべての宛先に、試験の呼び出しを送る。電話が実際に鳴る。",
)
@click.command()
@config_option
@click.option("--page", is_flag=True, help="Send a test page to every pager address. Telephones will ring.")
def command(config_file: Path, page: bool) -> None:
    """Check the database, tokens, socket, channel, approvers, clock, pager and sources. Posts nothing."""
    for name in ("bot", "slack_sdk"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # Each failure is in the results.
    failed = False
    for result in examine(load_config(config_file), send_page=page):
        failed |= not result.ok
        subject, said = (in_language(text, spoken()) for text in (result.subject, result.said))
        click.echo(f"{in_language(_OK if result.ok else _FAIL, spoken())}  {subject}: {said}")
    if failed:
        raise SystemExit(1)
