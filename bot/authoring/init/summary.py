"""What `hinan init` says it has written, and what to do next."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

from bot.authoring.geography.areas import counts_of
from bot.authoring.geography.district_table import TABLE_FILE
from bot.authoring.init.municipalities import Coast, ForecastArea, Municipality, named
from bot.authoring.init.places import Places
from bot.authoring.init.rivers import rivers_in
from bot.domain.errors import Bilingual, japanese
from bot.domain.hazards import Hazard

_NONE = Bilingual("none", "なし")
_WORKBOOK = "pack.xlsx"
_FETCH = Bilingual(
    "For districts, meshes and shelters from public data, start again:",
    "地区、メッシュ、避難場所を公開データから作るなら、作り直す。",
)
_CONFIRM = Bilingual(
    f"Confirm the districts first. To regroup them, edit the column 地区 in {TABLE_FILE} and run:",
    f"まず地区の案を確かめる。組み替えるには、{TABLE_FILE} の「地区」の列を Excel で直して実行する。",
)
_EDIT = Bilingual(
    "Enter the manual's criteria, and take out the hazards and rivers that cannot reach a district.\n"
    "     Edit the TOML files, or a workbook in Excel:",
    "Excel のブックにして、マニュアルの基準を入れる。各地区に当たらない災害と河川も外す。",
)
_CONFIGURE = Bilingual(
    f'Put your Slack ids in config.toml. To use the workbook, set rules = "{_WORKBOOK}" there.',
    f'config.toml に Slack の ID を書く。ブックを使うときは、rules = "{_WORKBOOK}" に書き換える。',
)
_CHECK = Bilingual("Check it, and sign the sheet off:", "誤りを調べ、照合表で決裁を受ける。")
_RUN = Bilingual("Start the bot:", "動かす。")


def watched(town: Municipality, chosen: Sequence[ForecastArea]) -> Iterator[str]:
    yield Bilingual(f"Warnings  {named(*town.areas)}", f"警報：{named(*town.areas)}")
    if coasts := named(*(chosen or town.tsunami)):
        yield Bilingual(f"Tsunami   {coasts}", f"津波：{coasts}")
    else:
        yield Bilingual(
            "Tsunami   NOT WATCHED: JMA lists no coast here.\n"
            "          If the hazard map has a tsunami zone, start again with --tsunami AREA.",
            "津波：見ません（気象庁の津波予報区にない市町村です）。\n"
            "　　　津波の浸水想定があれば、--tsunami 予報区 を付けて作り直してください。",
        )
    if chosen and (dropped := named(*(area for area in town.tsunami if area not in chosen))):
        yield Bilingual(
            f"          NOT WATCHED, though JMA lists it: {dropped}",
            f"　　　気象庁の一覧にありますが、見ません：{dropped}",
        )
    if not chosen and town.tsunami and town.coast is Coast.LOW:
        yield Bilingual(
            "          CHECK THIS: JMA lists no coast here, but the land is low enough for\n"
            "          storm surge warnings. pack.toml says how to take tsunami out.",
            "　　　【要確認】津波予報区にはありませんが、高潮警報が出る低地です。\n"
            "　　　外し方は pack.toml にあります。",
        )
    if rivers := [river.name for river in rivers_in(town)]:
        yield Bilingual(f"Rivers    {', '.join(rivers)}", f"洪水予報河川：{'、'.join(rivers)}")


def found(places: Places, unit: str) -> Iterator[str]:
    if places.areas:
        names = [district.name for district in places.districts]
        yield Bilingual(
            f"Districts {len(names)}, by {unit}: {', '.join(names)}",
            f"地区の案：{len(names)}地区。単位は{japanese(unit)}。{'、'.join(names)}",
        )
        households, people = counts_of(places.areas).values()
        if households is not None and people is not None:
            yield Bilingual(
                f"People    {people:,} in {households:,} households",
                f"人口：{people:,}人、{households:,}世帯",
            )
    meshes = len({mesh for own in places.meshes.districts.values() for mesh in own})
    yield Bilingual(f"Meshes    {meshes:,}", f"メッシュ：{meshes:,}個")
    counts = {hazard: sum(hazard in each.hazards for each in places.shelters) for hazard in Hazard}
    english = ", ".join(f"{hazard} {count}" for hazard, count in counts.items() if count)
    labels = "、".join(f"{hazard.label} {count}" for hazard, count in counts.items() if count)
    yield Bilingual(
        f"Shelters  {len(places.shelters)}{f' ({english})' if english else ''}",
        f"避難場所：{len(places.shelters)}か所{f'（{labels}）' if labels else ''}",
    )
    rain, tide = (
        "、".join(s.name for s in places.stations if s.kind == k) or _NONE for k in ("rain", "tide")
    )
    yield Bilingual(
        f"Stations  rain: {rain}; tide: {tide}", f"雨量計：{japanese(rain)}\n潮位計：{japanese(tide)}"
    )


def next_steps(town: Municipality, folder: Path, places: Places | None) -> Iterator[str]:
    yield Bilingual(
        "The criteria are the national examples, transcribed by a model. They need the\n"
        "municipality's own figures and sign-off. Next:",
        "基準は国の設定例（AIモデルが書き起こしたもの）です。自分のマニュアルに合わせて直し、\n"
        "決裁を受けてください。次にすること：",
    )
    for number, (step, command) in enumerate(_steps(town, folder, places), 1):
        yield Bilingual("  {}. {}").format(number, step)
        if command:
            yield Bilingual("       {}").format(command)


def _steps(town: Municipality, folder: Path, places: Places | None) -> Iterator[tuple[str, str]]:
    """What to do, and the command that does it, if there is one."""
    names = ("", "config.toml", "sheet.html", _WORKBOOK)
    pack, config, page, workbook = (shlex.quote(str(folder / name)) for name in names)
    if places and places.areas:
        yield _CONFIRM, f"hinan import districts --rules {pack}"
    elif not places:
        again = f"hinan init {town.code[:5]} {{}} --fetch"
        yield _FETCH, Bilingual(again.format("NEW_FOLDER"), again.format("新しいフォルダ"))
    yield _EDIT, f"hinan workbook --rules {pack} {workbook}"
    yield _CONFIGURE, ""
    yield _CHECK, f"hinan check --config {config} --html {page}"
    yield _RUN, f"hinan run --config {config}"
