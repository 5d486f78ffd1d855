"""python -m bench"""

import os
import platform
from importlib import import_module

import click

from bench.figure import show

_MEASURES = ("storms", "race", "response", "memory", "condition", "nationwide", "towns", "year", "limits")


@click.command()
@click.option("--quick", is_flag=True, help="Fewer samples and shorter spans: rough figures, sooner.")
@click.argument("names", nargs=-1, type=click.Choice(_MEASURES))
def main(quick: bool, names: tuple[str, ...]) -> None:
    """Take the named measures, or all of them. Exits with 1 if a target is missed."""
    click.echo(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    missed = False
    for name in names or _MEASURES:
        module = import_module(f"bench.{name}")
        click.echo(f"\n{name} (load average {os.getloadavg()[0]:.2f}): {module.__doc__}")
        missed |= show(module.measure(quick))
    raise SystemExit(missed)


if __name__ == "__main__":
    main()
