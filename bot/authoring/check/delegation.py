"""Whether a config's approvers are those of the manual, in its order."""

from collections.abc import Iterator

from bot.authoring.check.findings import Finding, warning
from bot.config import Town
from bot.domain.errors import Bilingual, listed
from bot.domain.readings.readings import plain


def delegation_findings(town: Town) -> Iterator[Finding]:
    manual = [plain(title) for title in town.pack.delegation]
    given = list(dict.fromkeys(plain(approver.title) for approver in town.settings.approvers))
    if not manual:
        return
    mend = Bilingual(
        "The pack's order of delegation is {}.",
        "設定ファイルの決裁者（approvers）を、パックの代理の順位（{}）に合わせてください。",
    ).format(listed(manual))
    if strangers := [title for title in given if title not in manual]:
        problem = Bilingual(
            "The approver {} is not in the order of delegation", "決裁者の{}は、代理の順位にありません"
        )
        yield warning(problem.format(listed(strangers)), mend)
    if absent := [title for title in manual if title not in given]:
        problem = Bilingual("No approver has the title {}", "{}が、決裁者に入っていません")
        yield warning(problem.format(listed(absent)), mend)
    shared = [title for title in given if title in manual]
    if shared != sorted(shared, key=manual.index):
        problem = Bilingual(
            "The approvers would be called in another order: {}", "決裁者を呼ぶ順（{}）が違います"
        )
        yield warning(problem.format(listed(given)), mend)
