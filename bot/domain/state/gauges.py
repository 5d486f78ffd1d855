"""What the desk remembers about each gauge, so that doubt outlasts a gap or a restart."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class GaugeMemory:
    pass
