"""hinan init"""

from collections.abc import Iterable
from pathlib import Path

import click

from bot.authoring.init.folder import refuse_if_taken, write_folder
from bot.authoring.init.municipalities import Municipality, find_municipality, find_tsunami_area
from bot.authoring.init.starter import starter_files
from bot.authoring.init.summary import found, next_steps, watched
from bot.authoring.public.datasets import Dataset
from bot.authoring.public.downloads import Downloads, usual_cache
from bot.authoring.public.holdings import Holdings
from bot.authoring.public.survey import survey
from bot.cli.language import spoken
from bot.cli.usage import japanese_help
from bot.domain.errors import BadInput, Bilingual, Mistake, in_language, japanese

_PATH = click.Path(path_type=Path)
_ABOUT_MISSING = Bilingual(
    "  The pack works without them. To add them, save them in the folder for --data, or try --fetch\n"
    "  later, and run init again into a new folder.",
    "  これらがなくてもパックは動きます。入れるには、--data のフォルダに保存するか、後で --fetch を試して、\n"
    "  新しいフォルダに作り直してください。",
)


@japanese_help(
    "市区町村の最初のパックと設定を、国の設定例から FOLDER に作ります。今あるファイルは上書きしません。\n"
    "TOWN は名前か団体コードです。同じ名前がほかにあるときは、都道府県から書きます。",
    fetch="地区、メッシュ、避難場所、観測所の公開データをダウンロードする。通信するのはこのときだけ。",
    data="同じデータを、フォルダから読む。インターネットに出られない端末で使う。",
    cache="ダウンロードしたものを置くフォルダ。ふだんは ~/.cache/hinan。",
    mirror="https://HOST/PATH の代わりに URL/HOST/PATH から取得する。",
    tsunami="見る津波予報区の番号か名前。気象庁の一覧にあるものの代わりに使う。いくつでも書ける。",
)
@click.command()
@click.argument("code", metavar="TOWN")
@click.argument("folder", type=_PATH)
@click.option(
    "--fetch", is_flag=True, help="Download its districts, meshes, shelters and stations from the publishers."
)
@click.option("--data", type=_PATH, metavar="FOLDER", help="Read the same files from a folder.")
@click.option(
    "--cache", type=_PATH, metavar="FOLDER", help="Where downloads are kept.  [default: ~/.cache/hinan]"
)
@click.option("--mirror", default="", metavar="URL", help="Fetch https://HOST/PATH from URL/HOST/PATH.")
@click.option(
    "--tsunami",
    multiple=True,
    metavar="AREA",
    help="A 津波予報区 to watch, by code or name, in place of those that JMA lists. May be repeated.",
)
def command(
    code: str,
    folder: Path,
    fetch: bool,
    data: Path | None,
    cache: Path | None,
    mirror: str,
    tsunami: tuple[str, ...],
) -> None:
    """Write a first pack and config for a municipality, from the national example criteria.

    TOWN is its code (5 digits, 6 with the check digit, or JMA's 7) or its name, with the prefecture in front
    where there are namesakes. Only --fetch uses the network. No file is ever overwritten.
    """
    town = find_municipality(code)
    chosen = tuple(dict.fromkeys(find_tsunami_area(written, town) for written in tsunami))
    if (cache or mirror) and not fetch:
        problem = Bilingual(
            "--cache and --mirror go with --fetch", "--cache と --mirror は --fetch と一緒に使います"
        )
        mend = Bilingual("To read a folder, use --data.", "フォルダから読むには --data を使ってください。")
        raise BadInput(Mistake(problem, mend))
    refuse_if_taken(folder)
    downloads = Downloads(cache or usual_cache(), mirror, _tell_download) if fetch else None
    surveyed = survey(_gather(town, data, downloads)) if data or fetch else None
    places = surveyed.places if surveyed else None
    write_folder(folder, starter_files(town, chosen, places))
    wrote = Bilingual(
        f"Wrote a pack and config for {town.full_name} ({town.code}) in {folder}.",
        f"{town.full_name}（{town.code}）のパックと設定を {folder} に書きました。",
    )
    _say((wrote, "", *watched(town, chosen)))
    if surveyed:
        _say(found(surveyed.places, surveyed.unit))
        _say_list(Bilingual("Missing:", "得られなかったデータ："), surveyed.missing)
        if surveyed.missing:
            _say([_ABOUT_MISSING])
        _say_list(Bilingual("Check:", "確かめてほしいこと："), surveyed.doubts)
    _say(("", *next_steps(town, folder, places)))


def _gather(town: Municipality, data: Path | None, downloads: Downloads | None) -> Holdings:
    held = Holdings(town)
    if data:
        _say([Bilingual(f"Reading {data}", f"{data} を読んでいます")], progress=True)
        held.read_folder(data)
        for mistake in held.passed_over:
            told = mistake.told(spoken())
            _say([Bilingual(f"  Passed over {told}", f"  読み飛ばしました：{told}")], progress=True)
    if downloads:
        held.fetch(downloads, _tell_dataset)
    _say([Bilingual("Working out the districts\n", "地区の案を作っています\n")], progress=True)
    return held


def _tell_dataset(number: int, total: int, dataset: Dataset) -> None:
    step = f"[{number}/{total}]"
    _say([Bilingual(f"{step} {dataset.label}", f"{step} {japanese(dataset.label)}")], progress=True)


def _tell_download(line: str) -> None:
    click.echo(f"  {in_language(line, spoken())}", err=True)


def _say(lines: Iterable[str], progress: bool = False) -> None:
    for line in lines:
        click.echo(in_language(line, spoken()), err=progress)


def _say_list(heading: str, lines: Iterable[str]) -> None:
    if listed := [f"  - {in_language(line, spoken())}" for line in lines]:
        _say(("", heading, *listed))
