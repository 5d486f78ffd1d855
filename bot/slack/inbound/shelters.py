"""Opening and closing shelters."""

import re
from collections.abc import Sequence

from bot.domain.people import Person
from bot.domain.readings.readings import plain
from bot.slack.inbound.forms import Action, Answers, Form, InputError, choices, typed
from bot.slack.inbound.request import Request
from bot.slack.inbound.spelling import folded, suggestion

_OPENING = {"開設": True, "open": True, "閉鎖": False, "close": False}


def shelter(request: Request, words: Sequence[str]) -> None:
    """Records `開設 NAME...` or `閉鎖 NAME...`. With no names, opens the form."""
    person, desk = request.staff(), request.duty.desk
    now_open = desk.overview().shelters
    if not words or (len(words) == 1 and folded(words[0]) in _OPENING):
        request.open(_form(request, person, now_open))
        return
    if (opened := _OPENING.get(folded(words[0]))) is None:
        raise InputError("「/hinan 避難所 開設 名前」か「/hinan 避難所 閉鎖 名前」と入力してください。")
    known = {plain(name): name for name in now_open}
    if opened:
        known |= {
            plain(name): each.name for each in desk.pack.shelters for name in (*each.aliases, each.name)
        }
    whole = plain("".join(words[1:]))
    names = [whole] if whole in known else _names(" ".join(words[1:]), r"[、,\s]+")
    for name in names:
        if plain(name) not in known and (desk.pack.shelters or not opened):
            elsewhere = "一覧にない場所は、/hinan 避難所 の画面から開設できます。" if opened else ""
            among = "一覧" if opened else "開設中の避難所"
            raise InputError(
                f"「{name}」は{among}にありません。{suggestion(name, known.values())}\n{elsewhere}".strip()
            )
    desk.shelter([known.get(plain(name), name) for name in names], person, opened=opened)
    request.done("記録しました。")


def _form(request: Request, person: Person, now_open: Sequence[str]) -> Form:
    desk = request.duty.desk
    by_district: dict[str, dict[str, str]] = {district.name: {} for district in desk.pack.districts}
    closed = {each.name: each.district for each in desk.pack.shelters if each.name not in now_open}
    for name, district in closed.items():
        by_district.setdefault(district or "その他", {})[name] = name
    closable = {str(index): name for index, name in enumerate(now_open)}

    def record(opening: Sequence[str], closing: Sequence[str]) -> None:
        with desk.store.database.transaction():
            for names, opened in ((closing, False), (opening, True)):
                if names:
                    desk.shelter(names, person, opened=opened)
        request.done("記録しました。")

    def read(answers: Answers) -> Action:
        opening = [*answers.many("open"), *_names(answers.one("other"), r"[、,\n]+")]
        closing = [closable[index] for index in answers.many("close")]
        if not opening and not closing:
            raise InputError("開設か閉鎖する避難所を指定してください。", "other")
        return lambda: record(opening, closing)

    blocks = [typed("other", "一覧にない場所を開設", optional=True, hint="複数は「、」で区切ります。")]
    if closed:
        blocks[:0] = choices(
            "open", "開設する", by_district, optional=True, hint="名前の一部で絞り込めます。"
        )
    if closable:
        blocks += choices("close", "閉鎖する", {"開設中": closable}, optional=True)
    return Form("避難所", blocks, "記録", read)


def _names(line: str, separator: str) -> list[str]:
    return [name.strip() for name in re.split(separator, line) if name.strip()]
