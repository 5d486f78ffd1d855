"""Whether a config's approvers are those of the manual, in its order."""

from collections.abc import Iterator

from bot.authoring.check.findings import Finding, listed, warning
from bot.config import Town
from bot.domain.readings.readings import plain


def misdelegated(town: Town) -> Iterator[Finding]:
    manual = [plain(title) for title in town.pack.delegation]
    given = list(dict.fromkeys(plain(approver.title) for approver in town.settings.approvers))
    if not manual:
        return
    mend = f"The pack's order of delegation is {listed(manual)}."
    if strangers := [title for title in given if title not in manual]:
        yield warning(f"The approver {listed(strangers)} is not in the order of delegation", mend)
    if absent := [title for title in manual if title not in given]:
        yield warning(f"No approver has the title {listed(absent)}", mend)
    shared = [title for title in given if title in manual]
    if shared != sorted(shared, key=manual.index):
        yield warning(f"The approvers would be called in another order: {listed(given)}", mend)
