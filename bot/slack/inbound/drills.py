"""Starting and stopping a drill."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from bot.desk.drill import FASTEST, Drill
from bot.desk.storms import recorded, storm
from bot.domain.times import JST
from bot.slack.blocks import text
from bot.slack.duty import Duty
from bot.slack.inbound.forms import Action, Answers, Form, InputError, choice, typed
from bot.slack.inbound.request import Request
from bot.slack.inbound.spelling import folded

_USUAL_SPEED = 30
_SPEEDS = (1, 10, _USUAL_SPEED, 60)
_WITH_PAGES = ("呼び出し", "呼出", "page")
_LONGEST = timedelta(days=3)
_RUNNING = "訓練はすでに進行中です。状況は「/hinan 訓練 状況」、終了は「/hinan 訓練 終了」です。"


def offer(request: Request) -> None:
    request.staff()
    if request.duty.drilling:
        raise InputError(_RUNNING)

    def read(answers: Answers) -> Action:
        period = None
        if answers.one("start") or answers.one("end"):
            period = _moment(answers, "start"), _moment(answers, "end")
            if not timedelta() < period[1] - period[0] <= _LONGEST:
                raise InputError(f"開始より後で、{_LONGEST.days}日以内にしてください。", "end")
        return lambda: _start(request, int(answers.one("speed")), period, pages=answers.one("pager") == "on")

    speeds = {str(speed): f"{speed}倍速（6時間を{360 // speed}分で）" for speed in _SPEEDS}
    blocks = [
        *text("架空の大雨を流します。職員と決裁者に通知が届きます。実際の監視はその間も続きます。"),
        choice("speed", "速さ", speeds, str(_USUAL_SPEED)),
        typed("start", "過去の記録を使う場合：開始", optional=True, hint="例：2026-07-06 15:00"),
        typed("end", "過去の記録を使う場合：終了", optional=True),
    ]
    if request.duty.settings.pages:
        blocks.append(choice("pager", "電話などの呼び出し", {"off": "鳴らさない", "on": "鳴らす"}, "off"))
    request.open(Form("訓練の開始", blocks, "訓練を開始", read))


def start(request: Request, words: Sequence[str]) -> None:
    """Starts a drill on the constructed storm. The optional words are its speed, and 呼び出し to page."""
    rest = [word for word in words if folded(word) not in _WITH_PAGES]
    speed = folded("".join(rest)).removesuffix("速").rstrip("倍x") or str(_USUAL_SPEED)
    if not (speed.isdecimal() and len(speed) < 9 and 1 <= int(speed) <= FASTEST):
        raise InputError(f"訓練の速さは1から{FASTEST}の整数です（例：/hinan 訓練 開始 30）。")
    _start(request, int(speed), None, pages=len(rest) < len(words))


def stop(request: Request) -> None:
    request.staff()
    drilling = running(request)
    if drilling.drill:
        drilling.drill.finish()


def running(request: Request) -> Duty:
    if not (drilling := request.duty.drilling):
        raise InputError("いま訓練は行われていません。始めるには /hinan 訓練")
    return drilling


def _start(request: Request, speed: int, period: tuple[datetime, datetime] | None, *, pages: bool) -> None:
    person, live, desk = request.staff(), request.duty, request.duty.desk
    settings = live.settings
    if period:
        arrivals = recorded(desk.store, desk.pack, *period)
    else:
        arrivals = storm(desk.pack, desk.clock(), settings.timers.settle)
    if not arrivals:
        raise InputError("その期間の記録がないため、訓練を開始できません。")
    if pages and not settings.pages:
        raise InputError("呼び出しの宛先が設定されていません。「呼び出し」を付けずに開始してください。")
    drill = Drill(desk.rulebook, arrivals, speed, settings.timers, len(settings.approvers), pages=pages)
    with request.shared.lock:
        if not (busy := live.drilling):
            live.drills.append(Duty(drill.desk, settings, tuple, drill))
    if busy:
        drill.close()
        raise InputError(_RUNNING)
    drill.desk.store.outbox.watch(request.shared.wake_sender)
    drill.start(person, recorded=bool(period))
    request.done("訓練を開始しました。")


def _moment(answers: Answers, field: str) -> datetime:
    try:
        written = folded(answers.one(field).replace(" ", "T").replace("　", "T")).replace("/", "-")
        return datetime.strptime(written, "%Y-%m-%dT%H:%M").replace(tzinfo=JST)
    except ValueError:
        raise InputError("2026-07-06 15:00 のように入力してください。", field) from None
