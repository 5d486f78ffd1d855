"""What the console's commands share: the desk, who is at it, and the names they type."""

import getpass
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any

import click

from bot import phrases
from bot.cli import console
from bot.cli.commands._options import Decorator, config_option, municipality_option
from bot.cli.commands._record import existing_store
from bot.clock import wall_clock
from bot.config import Town, load_config
from bot.desk import Desk
from bot.domain.errors import BadInput, Mistake, did_you_mean
from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Person, Refused, Role
from bot.domain.readings.signals import Site
from bot.service.desks import open_desk
from bot.store import Entry

as_option: Decorator = click.option(
    "--as", "title", required=True, metavar="TITLE", help="The approver who decided, by title, such as 市長."
)
by_option: Decorator = click.option("--by", default="", metavar="NAME", help="Your name, for the log.")
yes_option: Decorator = click.option("--yes", is_flag=True, help="Do not ask first.")
districts_option: Decorator = click.option("--districts", metavar="A,B", help="Only these districts.")
hazard_argument: Decorator = click.argument("hazard", type=click.Choice([each.value for each in Hazard]))
river_option: Decorator = click.option("--river", metavar="NAME", help="For a flood.")


@dataclass(frozen=True, slots=True)
class Shift:
    town: Town
    desk: Desk

    def approver(self, title: str) -> Person:
        """Whoever can open the database is trusted. The log holds their login beside the title."""
        titles = [approver.title for approver in self.town.settings.approvers]
        if title not in titles:
            raise BadInput(Mistake(f"{title} is not an approver", did_you_mean(title, titles), where="--as"))
        return Person(_login(), Role.APPROVER, title)

    def staff(self, name: str) -> Person:
        return Person(_login(), Role.STAFF, name)

    def place(self, site: Site, name: str) -> str:
        pack = self.desk.pack
        if places := pack.places_called(site, name):
            return name if name in places else places[0]
        known = (place.name for place in pack.sites(site))
        raise BadInput(Mistake(f"{pack.name} has no {site} called {name!r}", did_you_mean(name, known)))

    def districts(self, written: str | None, also: Collection[str] = ()) -> tuple[str, ...] | None:
        """The names in `also` are accepted even if the pack no longer has them."""
        if written is None:
            return None
        names = filter(None, re.split(r"[,、，\s]+", written))
        return tuple(name if name in also else self.place(Site.DISTRICT, name) for name in names)

    def threat(self, hazard: str, river: str | None) -> Threat:
        threat = Threat(Hazard(hazard), self.place(Site.RIVER, river) if river else None)
        if river and threat.hazard is not Hazard.FLOOD:
            raise BadInput(Mistake("only a flood has a river", "Leave it out.", where="--river"))
        return threat

    def show(self, entries: Sequence[Entry]) -> None:
        say(console.outcome(self.desk.pack, entries))


def at_the_desk(work: Callable[..., None]) -> Callable[..., Any]:
    """Adds --config and --municipality, and passes the shift first. A refusal exits with 1."""

    @config_option
    @municipality_option
    @wraps(work)
    def run(config_file: Path, municipality: str | None, **options: Any) -> None:
        with _shift(config_file, municipality) as shift:
            try:
                work(shift, **options)
            except Refused as refused:
                raise click.ClickException(phrases.refusal(refused)) from None

    return run


def say(lines: Iterable[str]) -> None:
    """Without control characters, which a feed or a report could use to rewrite the screen."""
    for line in lines:
        click.echo(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "", line))


def confirm(what: str, yes: bool) -> None:
    if not yes:
        click.confirm(f"{what}。よろしいですか", abort=True)


@contextmanager
def _shift(config_file: Path, municipality: str | None) -> Iterator[Shift]:
    config = load_config(config_file)
    town = config.town(municipality)
    with existing_store(config) as store:
        desk = open_desk(town, store, wall_clock)
        desk.resume()
        yield Shift(town, desk)


def _login() -> str:
    try:
        return f"console:{getpass.getuser()}"
    except (KeyError, OSError):  # A container's user often has no name.
        return "console"
