"""`hinan import`: fills a pack's meshes and shelters from published files."""

from collections.abc import Iterable
from pathlib import Path

import click

from bot.authoring.geography.features import Feature, read_features
from bot.authoring.geography.meshes import NAME_FIELDS, derive_meshes
from bot.authoring.geography.shelters import derive_shelters
from bot.authoring.geography.towns import Towns
from bot.authoring.geography.writing import meshes_toml, shelters_toml
from bot.domain.errors import BadInput, Mistake
from bot.domain.pack.pack import Pack
from bot.files.packs import load_pack

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_rules = click.option(
    "--rules",
    "folder",
    required=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The pack's folder.",
)
_force = click.option("--force", is_flag=True, help="Replace the file that an earlier import wrote.")


@click.group("import")
def command() -> None:
    """Fill a pack's meshes or shelters from published files."""


@command.command()
@_rules
@click.argument("files", nargs=-1, type=_FILE)
@click.option(
    "--boundary", type=_FILE, help="The municipality's outline in GeoJSON, which tells land from sea."
)
@click.option("--mesh-list", type=_FILE, help="Its 1 km meshes, with or without a district column.")
@click.option("--name-field", help="The field of FILES that names the district or town.")
@click.option("--credit", default="", help="Whom the data is from.  [default: the files' names]")
@click.option("--approximate", is_flag=True, help="Mark the result so, even where areas cover all the land.")
@_force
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

    FILES hold named areas or points: districts, census areas, hazard zones or towns, in GeoJSON, JSON, CSV or
    xlsx. A town is put in its district by the pack's own lists, and by towns.csv in its folder.
    """
    if not files and not mesh_list:
        raise click.UsageError("Give at least one file of named areas or points, or --mesh-list.")
    target = _target(folder / "meshes.toml", force)
    pack = load_pack(folder)
    if pack.meshes.model_fields_set and not target.exists():
        raise BadInput(Mistake("the pack already has a [meshes] table", "Remove it first.", str(folder)))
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
    _write(target, meshes_toml(found))
    total = len({mesh for own in found.districts.values() for mesh in own})
    click.echo(f"Wrote {target}: {total} meshes{', divided approximately' if approximate else ''}.")
    for kind, places in (("Districts", found.districts), ("Rivers", found.rivers)):
        if places:
            click.echo(f"{kind}: {', '.join(f'{name} {len(own)}' for name, own in places.items())}")
    for doubt in derived.doubts:
        click.echo(f"Check: {doubt}")


@command.command()
@_rules
@click.argument("files", nargs=-1, required=True, type=_FILE)
@_force
def shelters(folder: Path, files: tuple[Path, ...], force: bool) -> None:
    """Write gsi_shelters.toml from GSI's lists of 指定緊急避難場所 and 指定避難所, in CSV or GeoJSON."""
    target = _target(folder / "gsi_shelters.toml", force)
    pack = load_pack(folder)
    features = _features(files, pack)
    found = derive_shelters(pack, Towns(pack, folder), features)
    _write(target, shelters_toml(found))
    click.echo(f"Wrote {target}: {len(found)} of {len(features)} entries.")
    if len(found) < len(features):
        click.echo("The rest are repeats, 福祉避難所, or only for earthquake, fire or eruption.")
    if unplaced := [shelter.name for shelter in found if not shelter.district]:
        click.echo(f"Check: In no single district ({len(unplaced)}): {'、'.join(unplaced)}")


def _features(paths: Iterable[Path | None], pack: Pack) -> list[Feature]:
    return [feature for path in paths if path for feature in read_features(path, pack)]


def _target(path: Path, force: bool) -> Path:
    if path.exists() and not force:
        raise BadInput(
            Mistake("is there already", "Add --force to replace it, with any edits in it.", str(path))
        )
    return path


def _write(path: Path, text: str) -> None:
    """All at once, since a running service may reload the pack at any moment."""
    draft = path.with_name(f".{path.name}.new")
    try:
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(path)
    except OSError as error:
        raise BadInput(Mistake(f"cannot be written ({error.strerror})", file=str(path))) from None
