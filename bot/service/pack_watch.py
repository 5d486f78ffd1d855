"""Takes up a changed pack while running. A broken one leaves the running one in place."""

import logging
from contextlib import suppress
from pathlib import Path

from bot.desk import Desk
from bot.domain.errors import BadInput, Bilingual, Language, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.state.proposals import Notice, Topic
from bot.files.packs import load_rulebook, pack_files
from bot.service.stranded_orders import tell_of_stranded_orders

log = logging.getLogger(__name__)


class PackWatch:
    def __init__(self, desk: Desk, folder: Path) -> None:
        self._desk, self._folder = desk, folder
        self._seen = self._tried = self._state()

    def look(self) -> bool:
        """Whether the desk has new rules. The files must be the same twice running: one may be half saved."""
        state, before = self._state(), self._seen
        self._seen = state
        if state != before or state == self._tried:
            return False
        changed = self._reload()
        self._tried = state
        return changed

    def _reload(self) -> bool:
        old = self._desk.pack
        try:
            rulebook = load_rulebook(self._folder)
            if rulebook.pack.code != old.code:
                problem = Bilingual("it is now for another municipality", "別の市町村のものになっています")
                mend = Bilingual("Restart the bot.", "hinan-bot を再起動してください。")
                raise BadInput(Mistake(problem, mend, where="code"))
        except BadInput as error:
            log.error("the changed pack of %s is not used: %s", old.name, error)
            news = "変更した判断基準に誤りがあり、元の基準で監視を続けます。再起動前に直してください。"
            first = error.mistakes[0].told(Language.JAPANESE)
            self._desk.announce(Notice(Topic.SERVICE, text=f"{news}\n{first}"))
            return False
        if rulebook.pack.version == old.version:
            return False
        self._desk.change_rules(rulebook)
        tell_of_stranded_orders(self._desk)
        if gone := _ids(old) - _ids(rulebook.pack):
            news = f"判断基準の更新で、次の基準がなくなりました：{'、'.join(sorted(gone))}"
            self._desk.announce(Notice(Topic.SERVICE, text=news))
        return True

    def _state(self) -> list[tuple[Path, int, int]]:
        with suppress(OSError):  # An editor may be swapping a file at this moment.
            return [(path, path.stat().st_mtime_ns, path.stat().st_size) for path in pack_files(self._folder)]
        return []


def _ids(pack: Pack) -> set[str]:
    return {criterion.id for criterion in pack.criteria}
