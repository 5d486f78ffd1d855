"""Notices when a file's publisher has renamed one of the pack's gauges."""

from bot.domain.errors import Bilingual, Mistake
from bot.files.tables import Contents

_RENAMED = Bilingual(
    "gauge {} is no longer in the feed, and a name that the pack does not know has appeared",
    "水位計 {} がデータからなくなり、判断基準にない名前が増えました",
)
_MEND = Bilingual(
    "If it was renamed, add the new name to the gauge's aliases.",
    "名前が変わった場合は、新しい名前を水位計の aliases に加えてください。",
)


class RollCall:
    """A gauge that merely drops out may be late or dry. The desk tells staff if that lasts."""

    def __init__(self) -> None:
        self._gauges: set[str] = set()
        self._strangers: set[str] = set()
        self._renamed: set[str] = set()

    def take(self, contents: Contents, file: str) -> tuple[Mistake, ...]:
        """A mistake for each gauge that seems renamed, until it is named again."""
        gauges = {each.place for each in contents.readings if each.signal == "stage"}
        strangers = {stranger.problem for stranger in contents.strangers}
        if strangers - self._strangers:
            self._renamed |= self._gauges - gauges
        self._renamed -= gauges
        self._gauges, self._strangers = gauges, strangers
        return tuple(Mistake(_RENAMED.format(name), _MEND, file) for name in sorted(self._renamed))
