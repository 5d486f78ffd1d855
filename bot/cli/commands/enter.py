"""hinan enter"""

from datetime import datetime

import click

from bot.cli.commands._options import Time
from bot.cli.commands._shift import Shift, at_the_desk, by_option
from bot.domain.errors import BadInput, Mistake, did_you_mean
from bot.domain.readings.readings import plain


@click.command(context_settings={"ignore_unknown_options": True})  # A level may be negative.
@click.argument("words", nargs=-1, required=True, metavar="SIGNAL [PLACE] VALUE")
@click.option("--at", type=Time(), help="The future time that it speaks of, such as a dam release.")
@click.option("--note", default="", help="In your own words.")
@by_option
@at_the_desk
def command(shift: Shift, words: tuple[str, ...], at: datetime | None, note: str, by: str) -> None:
    """Enter a reading or a report without Slack: `stage GAUGE 2.60`, `report.levee RIVER minor`.

    `report.fault GAUGE none` vouches for a suspect gauge, and `report.fault GAUGE faulty` sets it aside.
    """
    if len(words) not in (2, 3):
        raise click.UsageError("Give SIGNAL [PLACE] VALUE.")
    signals = {
        name: signal for signal in shift.desk.pack.signals.values() for name in (signal.label, signal.name)
    }
    signal = signals.get(words[0])
    if signal is None or signal.answered:
        raise BadInput(Mistake(f"there is no signal {words[0]}", did_you_mean(words[0], signals)))
    place = shift.place(signal.site, words[1] if len(words) == 3 else "")
    try:
        value = signal.read(plain(words[-1]))
    except ValueError as error:
        raise BadInput(Mistake(str(error))) from None
    shift.show(shift.desk.report(signal.name, place, value, shift.staff(by), at=at, note=note))
