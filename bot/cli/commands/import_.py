"""`hinan import`: fills a pack's districts, meshes and shelters from files."""

from collections.abc import Iterable
from pathlib import Path

import click

from bot.authoring.geography.areas import district_finder
from bot.authoring.geography.doubts import doubt, garbled
from bot.authoring.geography.features import Feature, read_features
from bot.authoring.geography.meshes import NAME_FIELDS, derive_meshes
from bot.authoring.geography.regrouping import regroup
from bot.authoring.geography.shelters import by_address, by_position, derive_shelters
from bot.authoring.geography.towns import Towns
from bot.authoring.geography.writing import MESHES_FILE, SHELTERS_FILE, meshes_toml, shelters_toml
from bot.authoring.init.folder import replace_files
from bot.cli.commands._workbook import also_on_a_workbook
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.domain.errors import BadInput, Bilingual, Mistake, in_language, japanese
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Meshes
from bot.files.packs import is_workbook, load_pack

_PATH = click.Path(path_type=Path)


def _pack_folder(_: click.Context, __: click.Parameter, folder: Path) -> Path:
    """A bundled pack's name will not do here, since the pack is written to."""
    if not folder.is_dir() and not is_workbook(folder):
        problem = Bilingual("is not a folder", "フォルダではありません")
        mend = Bilingual(
            "Give the pack's folder or workbook.", "パックのフォルダかブックを指定してください。"
        )
        raise BadInput(Mistake(problem, mend, str(folder)))
    return folder


_rules = click.option(
    "--rules",
    "folder",
    required=True,
    type=_PATH,
    callback=_pack_folder,
    help="The pack's folder or workbook.",
)
_force = click.option("--force", is_flag=True, help="Replace the file that an earlier import wrote.")
_FOLDER_JA = "パックのフォルダ、またはブック。"
_FORCE_JA = "前に取り込んだファイルを置き換える。手で直した所は失われる。"


@click.group("import")
def command() -> None:
    """Fill a pack's districts, meshes or shelters from files."""


@japanese_help(
    "districts.csv の「地区」の列のとおりに、地区を組み替えます。\n"
    "人口、メッシュ、避難場所、河川も、新しい地区に合わせて書き換えます。",
    folder=_FOLDER_JA,
)
@command.command()
@_rules
@also_on_a_workbook
def districts(folder: Path) -> None:
    """Regroup the districts as the pack's districts.csv now has them.

    Their counts, meshes, shelters and rivers follow. A district whose areas are the same is left as it is.
    """
    regrouped = regroup(folder)
    replace_files(folder, regrouped.files)
    count, files = len(regrouped.districts), ", ".join(regrouped.files)
    _say(Bilingual(f"Wrote {files}: {count} districts.", f"{count}地区にしました。書いたファイル：{files}"))
    for district in regrouped.districts:
        people = "?" if district.people is None else f"{district.people:,}"
        _say(Bilingual(f"  {district.name}: {people} people", f"  {district.name}：{people}人"))
    _say_doubts(regrouped.doubts)


@japanese_help(
    "地区と河川ごとのキキクルのメッシュを求めて、meshes.toml に書きます。\n"
    "FILES は、名前の付いた区域か地点です（シェープファイル、ZIP、GeoJSON、JSON、CSV、xlsx）。",
    folder=_FOLDER_JA,
    boundary="市町村の境界。陸と海を見分けるのに使う。",
    mesh_list="1 kmメッシュの一覧。地区の列はあってもなくてもよい。",
    name_field="FILES の中で、地区や町の名前が入っている項目。",
    credit="データの出典。書かなければファイルの名前になる。",
    approximate="区域が全域を覆っていても、結果を「概略」とする。",
    force=_FORCE_JA,
)
@command.command()
@_rules
@click.argument("files", nargs=-1, type=_PATH)
@click.option("--boundary", type=_PATH, help="The municipality's outline, which tells land from sea.")
@click.option("--mesh-list", type=_PATH, help="Its 1 km meshes, with or without a district column.")
@click.option("--name-field", help="The field of FILES that names the district or town.")
@click.option("--credit", default="", help="Whom the data is from.  [default: the files' names]")
@click.option("--approximate", is_flag=True, help="Mark the result so, even where areas cover all the land.")
@_force
@also_on_a_workbook
def meshes(
    folder: Path,
    files: tuple[Path, ...],
    boundary: Path | None,
    mesh_list: Path | None,
    name_field: str | None,
    credit: str,
    approximate: bool,
    force: bool,
) -> None:
    """Write meshes.toml: the キキクル meshes of each district and river.

    FILES hold named areas or points: districts, census areas, hazard zones or towns, as a Shapefile, a zip,
    GeoJSON, JSON, CSV or xlsx. A town is put in its district by the pack's own lists, and by towns.csv in its
    folder.
    """
    if not files and not mesh_list:
        problem = Bilingual("no file was given", "ファイルの指定がありません")
        mend = Bilingual(
            "Give at least one file of named areas or points, or --mesh-list.",
            "名前の付いた区域か地点のファイル、または --mesh-list を指定してください。",
        )
        raise BadInput(Mistake(problem, mend))
    target = _target(folder / MESHES_FILE, force)
    pack = load_pack(folder)
    if pack.meshes.model_fields_set and not target.exists():
        problem = Bilingual("the pack already has a [meshes] table", "パックにすでに [meshes] があります")
        raise BadInput(Mistake(problem, Bilingual("Remove it first.", "先に消してください。"), str(folder)))
    derived = derive_meshes(
        pack,
        Towns(pack, folder),
        _features(files, pack),
        _features([boundary], pack),
        _features([mesh_list], pack),
        (name_field,) if name_field else NAME_FIELDS,
    )
    credit = credit or ", ".join(path.name for path in (*files, boundary, mesh_list) if path)
    approximate = approximate or derived.meshes.approximate
    found = derived.meshes.model_copy(update={"credit": credit, "approximate": approximate})
    replace_files(folder, {MESHES_FILE: meshes_toml(found)})
    _say_meshes(target, found)
    _say_doubts(derived.doubts)


@japanese_help(
    "国土地理院の指定緊急避難場所と指定避難所の一覧（CSV か GeoJSON）から、gsi_shelters.toml を書きます。",
    folder=_FOLDER_JA,
    force=_FORCE_JA,
)
@command.command()
@_rules
@click.argument("files", nargs=-1, required=True, type=_PATH)
@_force
@also_on_a_workbook
def shelters(folder: Path, files: tuple[Path, ...], force: bool) -> None:
    """Write gsi_shelters.toml from GSI's lists of 指定緊急避難場所 and 指定避難所, in CSV or GeoJSON."""
    target = _target(folder / SHELTERS_FILE, force)
    pack = load_pack(folder)
    features = _features(files, pack)
    address, finder = by_address(pack, Towns(pack, folder)), district_finder(pack, folder)
    position = by_position(finder) if finder else address
    found = derive_shelters(pack.name, features, lambda feature: position(feature) or address(feature))
    replace_files(folder, {SHELTERS_FILE: shelters_toml(found)})
    _say(
        Bilingual(
            f"Wrote {target.name}: {len(found)} of {len(features)} entries.",
            f"{target.name} に書きました。{len(features)}件のうち{len(found)}件です。",
        )
    )
    if len(found) < len(features):
        _say(
            Bilingual(
                "The rest are repeats, 福祉避難所, or only for earthquake, fire or eruption.",
                "残りは、重複、福祉避難所、または地震・火事・火山だけの避難場所です。",
            )
        )
    unplaced = (shelter.name for shelter in found if not shelter.district)
    _say_doubts(doubt("In no single district", "地区を決められなかった避難場所", unplaced))
    _say_doubts(garbled(shelter.name for shelter in found))


def _features(paths: Iterable[Path | None], pack: Pack) -> list[Feature]:
    return [feature for path in paths if path for feature in read_features(path, pack)]


def _target(path: Path, force: bool) -> Path:
    if path.exists() and not force:
        mend = Bilingual(
            "Add --force to replace it, with any edits in it.",
            "置き換えるには --force を付けてください。手で直した所は失われます。",
        )
        raise BadInput(Mistake(Bilingual("is there already", "すでにあります"), mend, str(path)))
    return path


def _say(line: str) -> None:
    click.echo(in_language(line, spoken()))


def _say_doubts(doubts: Iterable[str]) -> None:
    for each in doubts:
        _say(Bilingual(f"Check: {each}", f"要確認：{japanese(each)}"))


def _say_meshes(target: Path, found: Meshes) -> None:
    total = len({mesh for own in found.districts.values() for mesh in own})
    rough = Bilingual(", divided approximately", "（地区の割り当ては概略）") if found.approximate else ""
    _say(
        Bilingual(
            f"Wrote {target.name}: {total} meshes{rough}.",
            f"{target.name} に書きました。メッシュは{total}個です{japanese(rough)}。",
        )
    )
    for kind, label, places in (("Districts", "地区", found.districts), ("Rivers", "河川", found.rivers)):
        if counts := [f"{name} {len(own)}" for name, own in places.items()]:
            _say(Bilingual(f"{kind}: {', '.join(counts)}", f"{label}：{'、'.join(counts)}"))
