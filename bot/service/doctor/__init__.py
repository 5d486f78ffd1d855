"""Tries everything that the bot depends on, and says how to mend what fails. It posts nothing in Slack."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from bot.clock import wall_clock
from bot.config import Config
from bot.domain.errors import BadInput, Bilingual, japanese
from bot.domain.readings.health import Sight, SourceHealth
from bot.domain.times import JST
from bot.service.doctor.database import examine_database
from bot.service.doctor.result import Result, each_mistake, failed, passed
from bot.service.doctor.slack import examine_slack
from bot.service.routes import pages
from bot.service.routes.calls import Call, Outcome, place
from bot.service.secrets import address_books, pager_mistakes, slack_tokens, token_mistakes, webhook_mistakes
from bot.sources.catalogue import sources_for
from bot.sources.poller import Poller

_ENVIRONMENT = Bilingual("environment", "環境変数")
_CHECK_THE_SERVICE = "サービスのアカウントと、このサーバーから接続できることを確かめてください。"
_PAGER_FINDINGS = {
    Outcome.VALID: Bilingual(
        "the address is well formed. Send a test page with --page",
        "宛先の形式は正しいです。--page で試験の呼び出しを送れます",
    ),
    Outcome.SENT: Bilingual(
        "a test page was sent. Ask whether it rang", "試験の呼び出しを送りました。鳴ったかを確かめてください"
    ),
    Outcome.INVALID: Bilingual(
        "Apprise cannot read the address. Compare it with that service's page in Apprise's documentation.",
        "宛先の書き方に誤りがあります。Apprise の説明にある、そのサービスの書き方と比べてください。",
    ),
    Outcome.FAILED: Bilingual(
        "the page was not taken. Check the account, and that this machine may reach the service.",
        f"送信に失敗しました。{_CHECK_THE_SERVICE}",
    ),
    Outcome.NO_ANSWER: Bilingual(
        "no answer. Check the account, and that this machine may reach the service.",
        f"応答がありません。{_CHECK_THE_SERVICE}",
    ),
}


def examine(config: Config, *, send_page: bool = False) -> Iterator[Result]:
    yield examine_database(config.database)
    tokens, pager = [*token_mistakes(os.environ)], [*pager_mistakes(config, os.environ)]
    yield from each_mistake(_ENVIRONMENT, BadInput(*tokens, *webhook_mistakes(config, os.environ), *pager))
    if not tokens:
        yield from examine_slack(config, *slack_tokens(os.environ))
    if not pager:
        yield from _pager(config, send_page)
    try:
        yield from _sources(config)
    except BadInput as error:
        yield from each_mistake(Bilingual("feeds", "観測データ"), error)


def _pager(config: Config, send_page: bool) -> Iterator[Result]:
    books = address_books(config, os.environ)
    for town in config.towns:
        name = town.pack.name
        if book := books.get(town.pack.code):
            calls = [Call(address, pages.for_a_test(town.pack) if send_page else "") for address in book.all]
            outcomes = place(calls)
            for call in calls:
                label, outcome = call.address.label, outcomes[call]
                subject = Bilingual(f"{name} pager {label}", f"{name} 呼び出し {label}")
                yield Result(subject, outcome in (Outcome.VALID, Outcome.SENT), _PAGER_FINDINGS[outcome])
        else:
            said = Bilingual(
                "none, so only Slack can wake anybody. Set pager_env to add one.",
                "設定がなく、人を起こせるのは Slack だけです。pager_env で追加できます。",
            )
            yield Result(Bilingual(f"{name} pager", f"{name} 呼び出し"), not send_page, said)


def _sources(config: Config) -> Iterator[Result]:
    poller = Poller(sources_for(config), lambda _: None, lambda *_: None, wall_clock)
    with ThreadPoolExecutor(len(poller.sources)) as pool:
        yield from map(_source, pool.map(poller.poll, poller.sources))
    poller.close()


def _source(health: SourceHealth) -> Result:
    subject, found = Bilingual(health.name, health.label), Bilingual("no data", "データがありません")
    if newest := health.newest:
        found = Bilingual(
            f"its newest content is of {newest:%Y-%m-%d %H:%M %z}",
            f"最新のデータは {newest.astimezone(JST):%Y-%m-%d %H:%M} のものです",
        )
    if health.sight is Sight.FRESH and not health.problem:
        return passed(subject, found, found.japanese)
    cause = health.problem or found
    return failed(
        subject,
        f"{cause}. Check its address in the config, and that this machine may reach it.",
        f"{japanese(cause)}。設定のアドレスと、このサーバーから接続できることを確かめてください。",
    )
