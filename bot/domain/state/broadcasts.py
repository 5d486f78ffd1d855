"""A broadcast: the bulletins of one decision, which residents hear as one text."""

from dataclasses import dataclass

from bot.domain.state.bulletins import Bulletin


@dataclass(frozen=True, slots=True)
class Broadcast:
    """Orders and supplements, or liftings, or lowerings, or one bulletin of any act.

    A tsunami is never mixed with other hazards. The bulletins share their time and their context, and
    their `others` hold no order of the same broadcast.
    """

    bulletins: tuple[Bulletin, ...]
    """Most urgent first."""

    @classmethod
    def of(cls, about: "Bulletin | Broadcast") -> "Broadcast":
        return about if isinstance(about, Broadcast) else cls((about,))

    @property
    def lead(self) -> Bulletin:
        return self.bulletins[0]

    @property
    def id(self) -> int:
        """That of its first bulletin, so 0 for a preview."""
        return self.lead.id

    @property
    def joint_id(self) -> int | None:
        """Its id if it has several bulletins. This is what their events carry as `broadcast`."""
        return self.id if len(self.bulletins) > 1 else None
