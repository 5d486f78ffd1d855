"""`hinan test`."""

from collections.abc import Iterator

import click

from bot.authoring.cases import Results, load_cases, try_cases
from bot.cli.commands._options import rules_option
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.domain.errors import Bilingual, Language, in_language
from bot.domain.pack.pack import Pack
from bot.files.packs import is_workbook, load_rulebook, pack_folder


@japanese_help(
    "パックの試験例を流します。不合格の例か、一度も成り立たない基準があれば、終了コードは 1 です。",
    rules="パックのフォルダーかブック、または同梱のパックの名前。",
)
@click.command("test")
@rules_option
@click.pass_context
def command(context: click.Context, rules: str) -> None:
    """Play a pack's cases through the desk.

    Exits with 1 if a case fails, or if there is a criterion that no case makes fire.
    """
    rulebook = load_rulebook(rules)
    results = try_cases(rulebook, load_cases(source := pack_folder(rules), rulebook.pack))
    lines = [in_language(line, spoken()) for line in _report(rulebook.pack, results)]
    if is_workbook(source) and spoken() is Language.JAPANESE:
        from bot.files.workbook.rewording import reworded  # It loads openpyxl.

        lines = list(map(reworded, lines))
    click.echo("\n".join(lines))
    context.exit(0 if results.passed else 1)


def _report(pack: Pack, results: Results) -> Iterator[str]:
    for failure in results.failures:
        yield Bilingual("FAILED {}: {}", "不合格 {}: {}").format(failure.timeline.file, failure.timeline.name)
        for problem in failure.problems:
            yield Bilingual("  {:%m-%d %H:%M} {}").format(failure.time, problem)
        for outcome in failure.outcomes:
            yield Bilingual("    the desk gave: {}", "    出たもの：{}").format(outcome)
        if not failure.outcomes:
            yield Bilingual("    the desk gave nothing", "    何も出ませんでした")
    if results.failures:
        yield Bilingual(
            "Hold each failed case against the manual, and mend the criterion or the case.",
            "不合格の試験例をマニュアルと照らし、基準か試験例の、違っている方を直してください。",
        )
    for criterion in results.unfired:
        unfired = Bilingual("NEVER FIRED {} ({}): {}", "未試験 {}（{}）：{}")
        yield unfired.format(criterion.id, criterion.cite, criterion.text)
    if results.unfired and results.played:
        yield Bilingual(
            "Add a case that meets each. `hinan check` names any that can never be met.",
            "未試験の基準には、それが成り立つ試験例を足してください。成り立たない条件は check で分かります。",
        )
    for threshold in results.untried:
        yield Bilingual("Not tried on both sides: {}", "境目を試していない基準値：{}").format(threshold)
    if not results.played:
        yield Bilingual(
            "The pack has no cases. Write them in cases/*.toml, in its folder.",
            "試験例がありません。パックのフォルダーの cases/*.toml に書いてください。",
        )
    totals = Bilingual(
        "{0}: {1} of {2} cases passed, {3} of {4} criteria fired.",
        "{0}：試験例{2}件のうち{1}件が合格。基準{4}件のうち{3}件で提案が出ました。",
    )
    passed, fired = results.played - len(results.failures), len(pack.criteria) - len(results.unfired)
    yield totals.format(pack.name, passed, results.played, fired, len(pack.criteria))
