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
    for number, step in enumerate(_steps(town, folder, places), 1):
        yield Bilingual(f"  {number}. {step}", f"  {number}. {japanese(step)}")


def _steps(town: Municipality, folder: Path, places: Places | None) -> Iterator[str]:
    pack, config, page = (shlex.quote(str(folder / name)) for name in ("", "config.toml", "sheet.html"))
    if places and places.areas:
        regroup = f"hinan import districts --rules {pack}"
        yield Bilingual(
            f"Confirm the districts. To regroup them, edit {TABLE_FILE} and run: {regroup}",
            f"地区の案を確かめる。組み替えるには {TABLE_FILE} の「地区」を Excel で直して、{regroup}",
        )
        yield Bilingual(
            "Every district has every hazard and river. Take out those that cannot reach it.",
            "今はどの地区も、すべての災害と河川の対象。ハザードマップを見て、当たらないものを外す。",
        )
    else:
        again = f"hinan init {town.code[:5]} NEW --fetch"
        yield Bilingual(
            f"For districts, meshes and shelters from public data, run: {again}",
            f"地区、メッシュ、避難場所を公開データから作るには、{again.replace('NEW', '新しいフォルダ')}",
        )
    yield Bilingual("Put your Slack ids in config.toml.", "config.toml に Slack の ID を書く。")
    yield f"hinan check --config {config} --html {page}"
    yield f"hinan test --rules {pack}"
    yield f"hinan run --config {config}"
