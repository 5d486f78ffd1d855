"""`hinan test`."""

from collections.abc import Iterator

import click

from bot.authoring.cases import Results, load_cases, try_cases
from bot.cli.commands._options import rules_option
from bot.domain.pack.pack import Pack
from bot.files.packs import load_rulebook, pack_folder


@click.command("test")
@rules_option
@click.pass_context
def command(context: click.Context, rules: str) -> None:
    """Play a pack's cases through the desk.

    Exits with 1 if a case fails, or if there is a criterion that no case makes fire.
    """
    rulebook = load_rulebook(rules)
    results = try_cases(rulebook, load_cases(pack_folder(rules), rulebook.pack))
    click.echo("\n".join(_report(rulebook.pack, results)))
    context.exit(0 if results.passed else 1)


def _report(pack: Pack, results: Results) -> Iterator[str]:
    for failure in results.failures:
        yield f"FAILED {failure.timeline.file}: {failure.timeline.name}"
        yield from (f"  {failure.time:%m-%d %H:%M} {problem}" for problem in failure.problems)
        yield from [f"    the desk gave: {each}" for each in failure.outcomes] or [
            "    the desk gave nothing"
        ]
    for criterion in results.unfired:
        yield f"NEVER FIRED {criterion.id} ({criterion.cite}): {criterion.text}"
    for threshold in results.untried:
        yield f"Not tried on both sides: {threshold}"
    if not results.played:
        yield "The pack has no cases. Write them in cases/*.toml, in its folder."
    passed = f"{results.played - len(results.failures)} of {results.played} cases passed"
    fired = f"{len(pack.criteria) - len(results.unfired)} of {len(pack.criteria)} criteria fired"
    yield f"{pack.name}: {passed}, {fired}."
