"""The secrets that come from the environment."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from bot.config import Config
from bot.domain.errors import BadInput, Mistake

_TOKENS = {
    "SLACK_BOT_TOKEN": ("xoxb-", "Copy it from the app's OAuth & Permissions page."),
    "SLACK_APP_TOKEN": ("xapp-", "Make one with connections:write on the app's Basic Information page."),
}


@dataclass(frozen=True, slots=True)
class Secrets:
    bot_token: str = field(repr=False)
    app_token: str = field(repr=False)
    webhooks: Mapping[str, str] = field(default_factory=dict, repr=False)
    """By municipality."""


def read_secrets(config: Config, environ: Mapping[str, str] = os.environ) -> Secrets:
    mistakes = []
    for name, (prefix, mend) in _TOKENS.items():
        token = environ.get(name, "").strip()
        if not (token.startswith(prefix) and token.isascii() and token.isprintable()):
            problem = f"does not look like a token, which begins with {prefix}" if token else "is not set"
            mistakes.append(Mistake(f"{name} {problem}", mend))
    hooks = {town.pack.code: town.settings.webhook for town in config.towns}
    names = {code: hook.secret_env for code, hook in hooks.items() if hook}
    mend = "Set it to the secret that the webhook's receiver checks."
    mistakes += [Mistake(f"{name} is not set", mend) for name in names.values() if not environ.get(name)]
    if mistakes:
        raise BadInput(*mistakes)
    bot_token, app_token = (environ[name].strip() for name in _TOKENS)
    return Secrets(bot_token, app_token, {code: environ[name] for code, name in names.items()})
