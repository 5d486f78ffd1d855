"""Meshes and shelters as a pack's TOML, laid out to be corrected by a person."""

import json
from collections.abc import Iterable

from bot.domain.pack.places import Meshes, Shelter

_MESHES_PER_LINE = 8
_GSI = """\
# Written by `hinan import shelters`.
# 出典: 国土地理院「指定緊急避難場所・指定避難所データ」を加工して作成。
# GSI's list may lag behind the municipality's, and a site is designated only for the hazards shown.
# Check each entry with the municipality, and pass these cautions on with the data.
"""


def meshes_toml(meshes: Meshes) -> str:
    lines = [
        "# Written by `hinan import meshes`. A mesh on a border is listed on both sides.",
        "",
        "[meshes]",
    ]
    lines += [f"approximate = {_toml(meshes.approximate)}", f"credit = {_toml(meshes.credit)}"]
    for table, places in (("districts", meshes.districts), ("rivers", meshes.rivers)):
        lines += ["", f"[meshes.{table}]"] if places else []
        for name, codes in places.items():
            rows = (codes[at : at + _MESHES_PER_LINE] for at in range(0, len(codes), _MESHES_PER_LINE))
            lines += [f"{_toml(name)} = [", *(f"  {_toml(row)[1:-1]}," for row in rows), "]"]
    return "\n".join(lines) + "\n"


def shelters_toml(shelters: Iterable[Shelter]) -> str:
    lines = [_GSI]
    for shelter in shelters:
        keys = shelter.model_dump(mode="json", exclude_defaults=True)
        lines += ["[[shelter]]", *(f"{key} = {_toml(value)}" for key, value in keys.items()), ""]
    return "\n".join(lines)


def _toml(value: object) -> str:
    """TOML spells strings, booleans and their lists as JSON does, except that it refuses a bare DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")
