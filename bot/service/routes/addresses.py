"""Whom a town can page. An address is an Apprise URL, which usually holds a secret."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from bot.config import TownSettings

EVERYBODY = "全員"
# A comma also parts the recipients within one address, so it ends an address only before another.
_BETWEEN = re.compile(r"[\s,]*\s[\s,]*|,(?=[A-Za-z0-9]+://)")
_SCHEME = re.compile(r"[A-Za-z0-9]{2,16}(?=://)")


@dataclass(frozen=True, slots=True)
class Address:
    url: str = field(repr=False)
    label: str = field(compare=False)
    """What may be shown of it: whose it is, the service, and where it is set."""


@dataclass(frozen=True, slots=True)
class AddressBook:
    everybody: tuple[Address, ...]
    approvers: tuple[tuple[Address, ...], ...]
    """In order of delegation."""

    @property
    def all(self) -> tuple[Address, ...]:
        return tuple(dict.fromkeys([*self.everybody, *(each for own in self.approvers for each in own)]))

    @property
    def for_faults(self) -> tuple[Address, ...]:
        """A fault in the bot wakes the approvers only where there is nobody else to wake."""
        return self.everybody or self.all

    def for_rung(self, rung: int | None) -> tuple[Address, ...]:
        """For one step of escalation. No step goes unpaged for want of that approver's own address."""
        if rung is None or rung >= len(self.approvers):
            return self.all
        return tuple(dict.fromkeys([*self.everybody, *self.approvers[rung]])) or self.all


def address_book(settings: TownSettings, environ: Mapping[str, str]) -> AddressBook:
    def read(whose: str, variable: str | None) -> tuple[Address, ...]:
        urls = split_addresses(environ.get(variable, "")) if variable else []
        return tuple(
            Address(
                url, f"{whose}（{_service(url)}、{variable}{f' の{number}件目' if len(urls) > 1 else ''}）"
            )
            for number, url in enumerate(urls, 1)
        )

    approvers = tuple(read(each.title, each.pager_env) for each in settings.approvers)
    return AddressBook(read(EVERYBODY, settings.pager_env), approvers)


def split_addresses(value: str) -> list[str]:
    return [url for url in _BETWEEN.split(value.strip(", ")) if url]


def _service(url: str) -> str:
    return scheme[0].lower() if (scheme := _SCHEME.match(url)) else "?"
