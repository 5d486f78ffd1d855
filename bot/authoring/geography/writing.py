"""Places as a pack's TOML, laid out to be corrected by a person."""

import json
from collections.abc import Iterable
from decimal import Decimal

from bot.domain.pack.places import Meshes, Place, Shelter

MESHES_FILE, SHELTERS_FILE = "meshes.toml", "gsi_shelters.toml"
_MESHES_PER_LINE = 8
_MESHES = "# 地区ごとのキキクルのメッシュ（1 km四方）。境目のメッシュは、両側の地区に入っている。"
_SHELTERS = """\
# 出典: 国土地理院「指定緊急避難場所・指定避難所データ」を加工して作成。
# 市町村の最新の指定より古いことがある。各避難場所は、hazards にある災害についてだけ指定されている。
# 1件ずつ確かめること。このデータをほかへ渡すときは、この注意も伝えること。
"""


def meshes_toml(meshes: Meshes) -> str:
    lines = [_MESHES, "", "[meshes]"]
    lines += [f"approximate = {toml_value(meshes.approximate)}", f"credit = {toml_value(meshes.credit)}"]
    for table, places in (("districts", meshes.districts), ("rivers", meshes.rivers)):
        lines += ["", f"[meshes.{table}]"] if places else []
        for name, codes in places.items():
            rows = (codes[at : at + _MESHES_PER_LINE] for at in range(0, len(codes), _MESHES_PER_LINE))
            lines += [f"{toml_value(name)} = [", *(f"  {toml_value(row)[1:-1]}," for row in rows), "]"]
    return "\n".join(lines) + "\n"


def shelters_toml(shelters: Iterable[Shelter]) -> str:
    return f"{_SHELTERS}\n{tables_toml(shelters, 'shelter')}"


def tables_toml(places: Iterable[Place], table: str) -> str:
    """One [[table]] for each, without the keys that are at their defaults."""
    written = []
    for place in places:
        keys = place.model_dump(exclude_defaults=True, by_alias=True)
        lines = (f"{key} = {toml_value(keys[key])}\n" for key in sorted(keys, key=lambda key: key == "notes"))
        written.append(f"[[{table}]]\n{''.join(lines)}")
    return "\n".join(written)


def toml_value(value: object) -> str:
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, dict):
        if value.keys() == {"value", "unit"}:
            return toml_value(f"{value['value']} {value['unit']}".strip())
        pairs = (f"{toml_value(key)} = {toml_value(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    # TOML spells strings, booleans and their lists as JSON does, except that it refuses a bare DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")
