"""A broadcast: the bulletins of one decision, which residents hear as one text."""

from dataclasses import dataclass

from bot.domain.state.bulletins import Bulletin


@dataclass(frozen=True, slots=True)
class Broadcast:
    """Either orders and supplements, or liftings, or one bulletin of any act. A tsunami is never mixed in.

    The bulletins share their time and their context. `others` holds no order of the same broadcast.
    """

    bulletins: tuple[Bulletin, ...]
    """Most urgent first."""

    @property
    def lead(self) -> Bulletin:
        return self.bulletins[0]

    @property
    def id(self) -> int:
        """That of its first bulletin, so 0 for a preview."""
        return self.lead.id
