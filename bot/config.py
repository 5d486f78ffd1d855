"""The config file. Secrets are never in it: they come from the environment."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    Field,
    StringConstraints,
    ValidationError,
    field_validator,
    model_validator,
)

from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import BadInput, Bilingual, Mistake, did_you_mean, japanese
from bot.domain.pack.pack import Pack
from bot.domain.pack.schema import Name, Period, Table, Text, TimeOfDay
from bot.domain.state.turn import Timers
from bot.domain.times import SUMMARY_AT
from bot.files.packs import load_rulebook
from bot.files.tables import Columns
from bot.files.text import read_text
from bot.files.toml import explain, parse_toml

_TOKEN = Bilingual(
    "this is a token. It belongs in the environment, never in a file",
    "これはトークンです。ファイルには書かず、環境変数に設定してください",
)
_NOT_A_VARIABLE = Bilingual(
    "must name an environment variable, such as HINAN_PAGER. The address itself goes in that variable",
    "環境変数の名前（例：HINAN_PAGER）を書いてください。宛先そのものは、その環境変数に設定します",
)
_NOT_A_URL = Bilingual("must begin with https:// or http://", "https:// か http:// で始めてください")
_MEMBER_ID = Bilingual(
    "the member id from a profile, or a user group's id", "プロフィールのメンバーIDか、ユーザーグループのID"
)
_CHANNEL_ID = Bilingual("the channel id from the channel's details", "チャンネル詳細にあるチャンネルID")


def _slack_id(initials: str, what: str) -> AfterValidator:
    def check(text: str) -> str:
        if text.startswith(("xox", "xapp")):
            raise ValueError(_TOKEN)
        if not re.fullmatch(f"[{initials}][A-Z0-9]+", text):
            example = f"{initials[0]}0123456789"
            raise ValueError(
                Bilingual(
                    f"{text!r} is not a Slack id. Copy {what}, such as {example}",
                    f"「{text}」はSlackのIDではありません。{japanese(what)}（例：{example}）を写してください",
                )
            )
        return text

    return AfterValidator(check)


def _is_web_address(url: str) -> bool:
    try:
        return urlsplit(url).scheme in ("http", "https") and bool(urlsplit(url).hostname)
    except ValueError:
        return False


def _web_address(url: str) -> str:
    if not _is_web_address(url):
        raise ValueError(_NOT_A_URL)
    return url


def _variable(name: str) -> str:
    """The error does not quote it, since it may be the secret itself."""
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,59}", name):
        raise ValueError(_NOT_A_VARIABLE)
    return name


Member = Annotated[str, _slack_id("UWS", _MEMBER_ID)]
Channel = Annotated[str, _slack_id("CG", _CHANNEL_ID)]
Variable = Annotated[str, AfterValidator(_variable)]
Url = Annotated[str, AfterValidator(_web_address)]
BaseUrl = Annotated[Url, AfterValidator(lambda url: f"{url.rstrip('/')}/")]
Header = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_-]+$")]


class Approver(Table):
    user: Member
    """A person, or a user group whose members all hold the role."""
    title: Name
    pager_env: Variable | None = None
    """Holds this approver's own pager addresses."""


class Webhook(Table):
    url: Url
    secret_env: Name = "HINAN_WEBHOOK_SECRET"


class Feed(Table):
    url: Text | None = None
    folder: Path | None = None
    every: Period = timedelta(seconds=60)
    name: Name | None = None
    """As staff see it."""
    stale_after: Period = timedelta(hours=1)
    silent: bool = False
    """It carries only 危機管理型 gauges, so an answer with nothing new in it is no fault."""
    signals: tuple[Name, ...] = ()
    """What goes blind when it is lost. By default `columns.signal`, or else stage."""
    columns: Columns = Field(default_factory=Columns)
    headers_env: dict[Header, Name] = Field(default_factory=dict)
    """Each header to send, with the environment variable that holds its value."""
    header: Header | None = None
    header_env: Name | None = None
    """`header` and `header_env` are a longer way to write one entry of `headers_env`."""

    @field_validator("url")
    @classmethod
    def _is_on_the_web(cls, url: str | None) -> str | None:
        if url and not _is_web_address(url):
            raise ValueError(
                Bilingual(
                    f"{_NOT_A_URL}. For files on this machine, use folder",
                    f"{_NOT_A_URL.japanese}。このサーバー上のファイルには folder を使います",
                )
            )
        return url

    @field_validator("every")
    @classmethod
    def _is_polite(cls, every: timedelta) -> timedelta:
        if every < timedelta(seconds=1):
            raise ValueError(Bilingual('must be "1s" or longer', '"1s" 以上にしてください'))
        return every

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.url is None) == (self.folder is None):
            raise ValueError(
                Bilingual("needs either url or folder", "url と folder のどちらか一方が必要です")
            )
        if (self.header is None) != (self.header_env is None) or (self.header and self.folder):
            raise ValueError(
                Bilingual(
                    "header and header_env go together, with a url",
                    "header と header_env は、url とともに両方書いてください",
                )
            )
        if self.headers_env and self.folder:
            raise ValueError(Bilingual("headers_env needs a url", "headers_env には url が必要です"))
        return self

    @property
    def secret_headers(self) -> dict[str, str]:
        """Every header to send, with the environment variable that holds its value."""
        single = {self.header: self.header_env} if self.header and self.header_env else {}
        return {**single, **self.headers_env}

    @property
    def carries(self) -> tuple[str, ...]:
        return self.signals or (self.columns.signal or "stage",)

    @property
    def label(self) -> str:
        """Of an address, only the host: a key may be in the rest."""
        return (
            self.name or f"観測データ（{self.folder.name if self.folder else urlsplit(self.url).hostname!s}）"
        )


class TownSettings(Table):
    rules: Text
    channel: Channel
    approvers: tuple[Approver, ...] = Field(min_length=1)
    """In order of delegation."""
    staff: tuple[Member, ...] = ()
    telephone_decisions: bool = False
    """Whether staff may record a decision that an approver gave by telephone."""
    staffing: dict[Name, tuple[Member, ...]] = Field(default_factory=dict)
    """Who is called at each staffing stage, besides those called at the stages below."""
    summary_at: TimeOfDay = SUMMARY_AT
    timers: Timers = Field(default_factory=Timers)
    feeds: tuple[Feed, ...] = Field(alias="feed", default=())
    webhook: Webhook | None = None
    pager_env: Variable | None = None
    """Holds the pager addresses that get every page."""

    @property
    def pager_variables(self) -> tuple[str, ...]:
        return tuple(filter(None, [self.pager_env, *(approver.pager_env for approver in self.approvers)]))

    @property
    def pages(self) -> bool:
        return bool(self.pager_variables)


class Slack(Table):
    api_url: BaseUrl = "https://slack.com/api/"


class Jma(Table):
    xml_url: BaseUrl = "https://www.data.jma.go.jp/developer/xml/"
    web_url: BaseUrl = "https://www.jma.go.jp/bosai/"
    every: Period = timedelta(seconds=20)
    """How often the feed of warnings is polled."""


class Monitor(Table):
    host: Text = "127.0.0.1"
    port: int = Field(default=9464, ge=0, le=65535)
    """For /healthz and /metrics. 0 turns them off."""
    heartbeat_url: Url | None = None
    heartbeat_every: Period = timedelta(seconds=60)


class Settings(Table):
    database: Path = Path("hinan.db")
    keep_days: int = Field(default=90, ge=31, le=36500)
    """How long readings are kept, away from any proposal or order."""
    slack: Slack = Field(default_factory=Slack)
    jma: Jma = Field(default_factory=Jma)
    monitor: Monitor = Field(default_factory=Monitor)
    municipalities: tuple[TownSettings, ...] = Field(alias="municipality", min_length=1)


@dataclass(frozen=True, slots=True)
class Town:
    """A municipality's settings, with its pack loaded."""

    settings: TownSettings
    rulebook: Rulebook

    @property
    def pack(self) -> Pack:
        return self.rulebook.pack


@dataclass(frozen=True, slots=True)
class Config:
    file: Path
    settings: Settings
    towns: tuple[Town, ...]

    @property
    def folder(self) -> Path:
        """What paths in the file are relative to."""
        return self.file.parent

    @property
    def database(self) -> Path:
        return self.folder / self.settings.database

    def town(self, name: str | None) -> Town:
        """By name, code or pack. With only one, no name is needed."""
        for town in self.towns:
            if name in (town.pack.name, town.pack.code, town.settings.rules):
                return town
        if name is None and len(self.towns) == 1:
            return self.towns[0]
        names = [town.pack.name for town in self.towns]
        problem = Bilingual("has several municipalities; say which", "市町村が複数あります。指定してください")
        if name:
            problem = Bilingual(f"has no municipality {name}", f"市町村「{name}」がありません")
        raise BadInput(Mistake(problem, did_you_mean(name or "", names), str(self.file), "--municipality"))


def load_config(file: Path) -> Config:
    """Raises BadInput with every mistake in the file and in its packs."""
    tables = parse_toml(read_text(file), str(file))
    if "municipality" not in tables and tables.keys() & {"manual", "criterion", "district"}:
        problem = Bilingual("is part of a pack, not a config", "設定ではなく、パックのファイルです")
        mend = Bilingual("Give the config.toml.", "config.toml を指定してください。")
        raise BadInput(Mistake(problem, mend, str(file)))
    rulebooks, mistakes = _rulebooks(tables, file)
    try:
        settings = Settings.model_validate(tables)
    except ValidationError as error:
        raise BadInput(*map(_counted_from_one, [*explain(error, Settings, str(file)), *mistakes])) from None
    towns = tuple(
        Town(town, rulebooks[at]) for at, town in enumerate(settings.municipalities) if at in rulebooks
    )
    if mistakes := mistakes or [replace(mistake, file=str(file)) for mistake in _clashes(towns)]:
        raise BadInput(*map(_counted_from_one, mistakes))
    return Config(file, settings, towns)


def _rulebooks(tables: dict[str, Any], file: Path) -> tuple[dict[int, Rulebook], list[Mistake]]:
    rulebooks, mistakes = {}, []
    listed = tables.get("municipality")
    for index, table in enumerate(listed if isinstance(listed, list) else ()):
        if isinstance(table, dict) and isinstance(rules := table.get("rules"), str) and rules.strip():
            try:
                rulebooks[index] = load_rulebook(rules.strip(), file.parent)
            except BadInput as error:
                where = f"municipality[{index}].rules"
                mistakes += [
                    mistake if mistake.file else replace(mistake, file=str(file), where=where)
                    for mistake in error.mistakes
                ]
    return rulebooks, mistakes


def _clashes(towns: tuple[Town, ...]) -> Iterator[Mistake]:
    codes, channels = set(), set()
    for index, town in enumerate(towns):
        where, stages = f"municipality[{index}]", [stage.name for stage in town.pack.staffing]
        if town.pack.code in codes:
            problem = Bilingual(f"{town.pack.name} is listed twice", f"{town.pack.name}が2回書かれています")
            yield Mistake(problem, Bilingual("Remove one.", "一方を消してください。"), where=f"{where}.rules")
        if town.settings.channel in channels:
            problem = Bilingual("another municipality has this channel", "別の市町村と同じチャンネルです")
            mend = Bilingual("Give each its own.", "市町村ごとに分けてください。")
            yield Mistake(problem, mend, where=f"{where}.channel")
        for name in town.settings.staffing.keys() - stages:
            problem = Bilingual(f"the pack has no stage {name}", f"パックに体制「{name}」がありません")
            yield Mistake(problem, did_you_mean(name, stages), where=f"{where}.staffing")
        codes.add(town.pack.code)
        channels.add(town.settings.channel)


def _counted_from_one(mistake: Mistake) -> Mistake:
    def counted(where: str, form: str) -> str:
        return re.sub(r"\[(\d+)\]", lambda index: form.format(int(index[1]) + 1), where)

    where = Bilingual(counted(mistake.where, "[no. {}]"), counted(japanese(mistake.where), "[{}番目]"))
    return replace(mistake, where=where)
