"""The secrets that come from the environment."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec

from bot.config import Config
from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.service.routes.addresses import AddressBook, address_book, split_addresses

_TOKENS = {
    "SLACK_BOT_TOKEN": (
        "xoxb-",
        Bilingual(
            "Copy it from the app's OAuth & Permissions page.",
            "アプリの OAuth & Permissions のページから写してください。",
        ),
    ),
    "SLACK_APP_TOKEN": (
        "xapp-",
        Bilingual(
            "Make one with connections:write on the app's Basic Information page.",
            "アプリの Basic Information のページで、connections:write のトークンを作ってください。",
        ),
    ),
}
_WEBHOOK_MEND = Bilingual(
    "Set it to the secret that the webhook's receiver checks.",
    "連携先が署名の検証に使う値を設定してください。",
)
_PAGER_MEND = Bilingual(
    "Set it to one or more Apprise addresses, with spaces between.",
    "Apprise の宛先を設定してください。複数あるときは空白で区切ります。",
)
_NO_APPRISE = Mistake(
    Bilingual("the pager needs Apprise, which is not installed", "呼び出しに必要な Apprise が入っていません"),
    Bilingual("Run: pip install '.[pager]'", "pip install '.[pager]' を実行してください。"),
)


@dataclass(frozen=True, slots=True)
class Secrets:
    bot_token: str = field(repr=False)
    app_token: str = field(repr=False)
    webhooks: Mapping[str, str] = field(default_factory=dict, repr=False)
    """By municipality."""
    pagers: Mapping[str, AddressBook] = field(default_factory=dict, repr=False)
    """By municipality, for those that page."""


def read_secrets(config: Config, environ: Mapping[str, str] = os.environ) -> Secrets:
    mistakes = [
        *token_mistakes(environ),
        *webhook_mistakes(config, environ),
        *pager_mistakes(config, environ),
    ]
    if mistakes:
        raise BadInput(*mistakes)
    webhooks = {
        town.pack.code: environ[hook.secret_env] for town in config.towns if (hook := town.settings.webhook)
    }
    return Secrets(*slack_tokens(environ), webhooks, address_books(config, environ))


def slack_tokens(environ: Mapping[str, str]) -> tuple[str, str]:
    """The bot's and the app's."""
    bot_token, app_token = (environ[name].strip() for name in _TOKENS)
    return bot_token, app_token


def address_books(config: Config, environ: Mapping[str, str]) -> dict[str, AddressBook]:
    return {
        town.pack.code: address_book(town.settings, environ) for town in config.towns if town.settings.pages
    }


def token_mistakes(environ: Mapping[str, str]) -> Iterator[Mistake]:
    for name, (prefix, mend) in _TOKENS.items():
        if not (token := environ.get(name, "").strip()):
            yield Mistake(_not_set(name), mend)
        elif not (token.startswith(prefix) and token.isascii() and token.isprintable()):
            problem = Bilingual(
                f"{name} does not look like a token, which begins with {prefix}",
                f"{name} がトークンの形（{prefix} で始まります）ではありません",
            )
            yield Mistake(problem, mend)


def webhook_mistakes(config: Config, environ: Mapping[str, str]) -> Iterator[Mistake]:
    names = dict.fromkeys(hook.secret_env for town in config.towns if (hook := town.settings.webhook))
    return (Mistake(_not_set(name), _WEBHOOK_MEND) for name in names if not environ.get(name))


def pager_mistakes(config: Config, environ: Mapping[str, str]) -> Iterator[Mistake]:
    names = dict.fromkeys(name for town in config.towns for name in town.settings.pager_variables)
    yield from (
        Mistake(_not_set(name), _PAGER_MEND) for name in names if not split_addresses(environ.get(name, ""))
    )
    if names and not find_spec("apprise"):
        yield _NO_APPRISE


def _not_set(name: str) -> Bilingual:
    return Bilingual(f"{name} is not set", f"環境変数 {name} が設定されていません")
