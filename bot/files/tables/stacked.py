"""Two rows of headings, joined into one: 二河 over 水位 is 二河 水位."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

from bot.files.tables.cells import is_missing, tidy
from bot.files.tables.headings import QUANTITY, ROLES, bare, key, unit_in
from bot.files.tables.legend import is_zone, unit_named
from bot.files.tables.qualifiers import is_qualifier, says_measured

IsStation = Callable[[str], object]
_ROLE_WORDS = {word: role for role, words in ROLES.items() for word in words}


def continues_headings(headings: Sequence[str], cells: Sequence[str], is_station: IsStation) -> bool:
    """Whether the row under the headings is more of them, and not a note or a row with its time left out."""
    said = [cell for cell in cells[1:] if cell.strip()]
    if any(re.match(r"[-+▲△]?[\d.]", tidy(cell)) and not QUANTITY.search(cell) for cell in cells):
        return False
    if any(map(unit_named, said)) or any(map(is_zone, cells)):
        return True
    roles = [_ROLE_WORDS.get(key(heading)) for heading in headings]
    names_a_place = any(role == "place" and is_station(c) for role, c in zip(roles, cells, strict=False))
    return bool(said) and not (names_a_place or "signal" in roles or any(map(is_missing, said)))


def tops_headings(title: Sequence[str], headings: Sequence[str], is_station: IsStation) -> bool:
    """Whether the row above the headings names the station of each column."""
    pairs = [pair for pair in list(zip_longest(title, headings, fillvalue=""))[1:] if pair[0].strip()]
    over_quantities = all(QUANTITY.search(key(heading)) for _, heading in pairs)
    return len(pairs) > 1 and over_quantities and any(is_station(name) for name, _ in pairs)


def joined(upper: Sequence[str], lower: Sequence[str], is_station: IsStation) -> list[str]:
    """A merged cell is saved in its first column only, so it is carried over the blanks that follow."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    first = next((at for at, (above, _) in enumerate(pairs) if is_station(above)), 0)
    above, below = pairs[max(first - 1, 0)]
    # Some put a station's name over the last of its columns.
    step = -1 if not above.strip() and (is_qualifier(below) or QUANTITY.search(key(below))) else 1
    headings, carried = [], ""
    for above, below in pairs[::step]:
        if above.strip():
            carried = "" if _ROLE_WORDS.get(key(above)) in ("time", "date", "place", "code") else above
        headings.append(_joined(carried if below.strip() and carried else above, below, is_station))
    headings = headings[::step]
    while len(headings) > len(upper) and not headings[-1]:
        headings.pop()
    return headings


def _joined(above: str, below: str, is_station: IsStation) -> str:
    if not above.strip():
        return below.strip()
    if is_zone(below):
        return f"{above}({tidy(below).strip('()[]')})"
    role_above, role_below = _ROLE_WORDS.get(key(above)), _ROLE_WORDS.get(key(below))
    if role_below in ("time", "date"):
        return below
    if role_above not in (None, "value"):
        return above
    if unit := unit_named(below):
        return f"{bare(above)}({unit})"
    a_river = below.strip().endswith("川") and is_station(above)
    if (
        is_missing(below)
        or role_below == "value"
        or says_measured(below)
        or a_river
        or key(above) == key(below)
    ):
        return f"{bare(above)}({unit})" if (unit := unit_in(below)) else above
    if role_above == "value" and not is_qualifier(below):
        return below
    unit = unit_in(below) or unit_in(above)
    return f"{bare(above)} {bare(below)}" + (f"({unit})" if unit else "")
