"""Loads a rule pack: every TOML file in its folder, taken as one."""

import hashlib
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import BadInput, Bilingual, Mistake, did_you_mean, japanese, keys_in
from bot.domain.pack.pack import Pack
from bot.files.text import read_text
from bot.files.toml import explain, parse_toml

if TYPE_CHECKING:
    from bot.files.workbook.book import Book

_CHECKOUT = Path(__file__).parents[2] / "rules"
_WHEEL = Path(__file__).parents[1] / "bundled"
BUNDLED = _WHEEL if _WHEEL.is_dir() else _CHECKOUT


def bundled_packs() -> list[str]:
    return sorted(path.parent.name for path in BUNDLED.glob("*/pack.toml"))


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx" and not path.is_dir()


def pack_folder(name: str | Path, beside: Path = Path()) -> Path:
    """A folder or a workbook, relative to `beside`, or else a bundled pack's name."""
    try:
        if is_workbook(beside / name):
            return beside / name
        if (beside / name / "pack.toml").is_file():
            return beside / name
    except OSError as error:
        problem = Bilingual(
            f"{name} cannot be read ({error.strerror})", f"{name} を開けません（{error.strerror}）"
        )
        raise BadInput(Mistake(problem, Bilingual("Check the path.", "場所を確かめてください。"))) from None
    if name in bundled_packs():
        return BUNDLED / name
    if (beside / name).is_dir():
        problem = Bilingual("has no pack.toml", "このフォルダーに pack.toml がありません")
        start = Bilingual("Start a pack with `hinan init`.", "`hinan init` でパックを作ってください。")
        raise BadInput(Mistake(problem, start, str(beside / name)))
    problem = Bilingual(
        f"{name} is neither a bundled pack nor a folder",
        f"{name} は、同梱のパックでもフォルダーでもありません",
    )
    mend = did_you_mean(str(name), bundled_packs())
    if (beside / name).is_file():
        mend = Bilingual("Give the folder that it is in.", "このファイルがあるフォルダーを指定してください。")
    if Path(name).suffix.lower() in (".xls", ".xlsm", ".xlsb", ".ods"):
        mend = Bilingual("Save it as .xlsx.", "Excel ブック（.xlsx）として保存し直してください。")
    raise BadInput(Mistake(problem, mend))


def pack_files(folder: Path) -> list[Path]:
    """Not the config, which may sit in the same folder, nor what editors leave behind."""
    if is_workbook(folder):
        return [folder]
    tables = (path for path in folder.glob("*.toml") if not path.name.startswith("config"))
    templates = (path for path in folder.glob("templates/**/*") if path.is_file())
    kept = (path for path in (*tables, *templates) if not re.search(r"^[.~]|~$|^Thumbs\.db$", path.name))
    return sorted(kept, key=lambda path: (path.name != "pack.toml", path.as_posix()))


def load_pack(name: str | Path, beside: Path = Path()) -> Pack:
    return load_rulebook(name, beside).pack


def load_rulebook(name: str | Path, beside: Path = Path()) -> Rulebook:
    """Raises BadInput with every mistake, each under its file and key."""
    files = _opened(pack_folder(name, beside))
    if files.unreadable:
        raise BadInput(*files.unreadable)
    try:
        return rulebook_from(files.tables)
    except BadInput as error:
        raise BadInput(*map(files.locate, error.mistakes)) from None


def locator(folder: Path) -> Callable[[Mistake], Mistake]:
    """Gives a mistake that has `keys` its place in the pack's files."""
    return _opened(folder).locate


def _opened(path: Path) -> "_Files | Book":
    if not is_workbook(path):
        return _Files(path)
    from bot.files.workbook.book import open_book  # openpyxl is slow to load, and a TOML pack does without.

    return open_book(path)


def rulebook_from(tables: dict[str, Any]) -> Rulebook:
    """Raises BadInput with every mistake. Each has its `keys`, and no file yet."""
    try:
        return Rulebook(Pack.model_validate(tables))
    except ValidationError as error:
        mistakes = [*explain(error, Pack), *_in_the_rest(tables, error)]
    except BadInput as error:
        mistakes = list(error.mistakes)
    raise BadInput(*(replace(each, keys=each.keys or keys_in(each.where)) for each in mistakes))


def _in_the_rest(tables: dict[str, Any], error: ValidationError) -> list[Mistake]:
    """The mistakes in names and conditions too, where all that is misshapen is a rule or a stray key."""
    sound = dict(tables)
    for detail in error.errors():
        match detail["loc"]:
            case (str(key),) if detail["type"] == "extra_forbidden":
                del sound[key]
            case ("criterion" | "lifting" as key, int(index), *_):
                sound[key] = [None if at == index else table for at, table in enumerate(sound[key])]
    rules = {key: sound[key] for key in ("criterion", "lifting") if isinstance(sound.get(key), list)}
    kept = {key: [at for at, table in enumerate(listed) if table] for key, listed in rules.items()}
    try:
        Rulebook(Pack.model_validate(sound | {key: [rules[key][at] for at in kept[key]] for key in kept}))
    except ValidationError:
        pass
    except BadInput as found:
        place = re.compile(r"^(criterion|lifting)\[(\d+)\]")
        return [
            replace(mistake, where=place.sub(lambda m: f"{m[1]}[{kept[m[1]][int(m[2])]}]", mistake.where))
            for mistake in found.mistakes
        ]
    return []


def _misnamed(folder: Path) -> Iterator[Mistake]:
    """Notepad adds .txt unseen, and the criteria in such a file would be silently left out."""
    for path in sorted({*folder.glob("*")} - {*folder.glob("*.toml")}):
        if re.fullmatch(r"(?!config|[.~]).*\.toml(\.txt)?", path.name, re.IGNORECASE):
            yield Mistake(
                Bilingual("would not be read", "この名前のままでは読み込まれません"),
                Bilingual(
                    "End its name with .toml, or move it out.",
                    "名前を .toml で終わらせるか、別の場所へ移してください。",
                ),
                str(path),
            )


def numbered(table: str, number: int) -> Bilingual:
    """How a table with no name is pointed to, counting from 1 in its file."""
    return Bilingual(f"{table}[no. {number}]", f"{table}[{number}番目]")


class _Files:
    """Lists of tables are joined across files; any other key may be in one file only."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._origins: dict[str, tuple[Path, str]] = {}
        self.unreadable = list(_misnamed(folder))
        self.tables: dict[str, Any] = {"templates": {}, "version": ""}
        digest = hashlib.sha256()
        for path in pack_files(folder):
            try:
                digest.update(self._read(path).encode())
            except BadInput as error:
                self.unreadable += error.mistakes
        self.tables["version"] = digest.hexdigest()[:12]

    def _read(self, path: Path) -> str:
        text = read_text(path)
        if path.parent != self._folder:
            self.tables["templates"][path.relative_to(self._folder / "templates").as_posix()] = text
        else:
            for key, value in parse_toml(text, str(path)).items():
                self._add(path, key, value)
        return f"{path.relative_to(self._folder).as_posix()}\n{text}"

    def _add(self, path: Path, key: str, value: Any) -> None:
        earlier = self.tables.get(key, [])
        if isinstance(value, list) and isinstance(earlier, list):
            for index, table in enumerate(value):
                name = isinstance(table, dict) and (table.get("id") or table.get("name"))
                called = f"{key}[{name}]" if name else numbered(key, index + 1)
                self._origins[f"{key}[{len(earlier) + index}]"] = path, called
            value = earlier + value
        elif key in self.tables and isinstance(earlier, list) and isinstance(value, dict):
            problem = Bilingual("there can be several of these", "これは複数書ける表です")
            mend = Bilingual(f"Write [[{key}]].", f"見出しを [[{key}]] と書いてください。")
            raise BadInput(Mistake(problem, mend, str(path), key))
        elif key in self.tables:
            problem = Bilingual("is already set by the program", "この項目はプログラムが設定します")
            if key in self._origins:
                other = self._origins[key][0].name
                problem = Bilingual(f"is already set in {other}", f"この項目は {other} にも書かれています")
            raise BadInput(
                Mistake(problem, Bilingual("Remove it here.", "こちらを消してください。"), str(path), key)
            )
        self.tables[key] = value
        self._origins.setdefault(key, (path, key))

    def locate(self, mistake: Mistake) -> Mistake:
        head, dot, rest = mistake.where.partition(".")
        path, key = self._origins.get(head, (self._folder / "pack.toml", head))
        rest = dot + rest
        in_japanese = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}番目]", rest)
        where = Bilingual(key + rest, japanese(key) + in_japanese)
        return replace(mistake, file=str(path), where=where)
