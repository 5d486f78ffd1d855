"""The sheets of what a manual prescribes, of its wording, and of the cases that try it."""

from dataclasses import replace

from bot.domain.hazards import ORDER_NAMES, Case, Hazard
from bot.domain.pack.voice import Voice
from bot.domain.readings.signals import SIGNALS
from bot.files.workbook.case_parts import Edge, Steps
from bot.files.workbook.conditions import Conditions
from bot.files.workbook.kinds import (
    PERIOD,
    SENTENCES,
    WORDS,
    YES_NO,
    Choice,
    Clock,
    Day,
    Id,
    Many,
    Name,
    Number,
)
from bot.files.workbook.names import Listed
from bot.files.workbook.parts import Pairs, single
from bot.files.workbook.place_sheets import DISTRICTS, HAZARD, NOTES, THRESHOLDS
from bot.files.workbook.reports import ReportWords
from bot.files.workbook.rows import EMPTIED, Column
from bot.files.workbook.sheet import Serves, Sheet

_LEVELS = {level: f"レベル{level} {name}" for level, name in ORDER_NAMES.items()}
_MAPS = Choice({name: signal.label for name, signal in SIGNALS.items() if signal.mapped})
_CASES = {
    Case.EXPECTED: "災害のおそれ",
    Case.OCCURRED: "災害が発生",
    Case.NIGHT: "夜に備える",
    Case.GALE: "暴風の前に",
    Case.DAM: "ダムの放流",
    Case.RESERVOIR: "ため池",
    Case.TSUNAMI_ADVISORY: "津波注意報",
    Case.TSUNAMI_WARNING: "津波警報",
    Case.TSUNAMI_MAJOR: "大津波警報",
    Case.SHAKING: "強い揺れ",
    Case.DISTANT: "遠地地震",
}
_NUMBER = Column("番号", "続きの行にも同じ番号", Id(), 17)
_ID = replace(single("id", "", required=True), column=_NUMBER)
_HAZARD = single("hazard", "災害", "", HAZARD, 9, required=True, repeated=True)
_CITE = single("cite", "出典", "マニュアルのどこか", width=28, required=True)
_REACH = (
    single("rivers", "河川", "洪水だけ。河川名か区分", Many(of=Name(Listed.RIVER, Listed.RIVER_CLASS)), 13),
    single("districts", "地区", "空欄なら対象の全地区", DISTRICTS, 11),
)

CRITERION = Sheet(
    Listed.CRITERION.sheet,
    "どれか1つの基準に当たると、発令を提案します。条件は1行に1つ。条件を足すときは、同じ番号の行を増やします。",
    (
        _ID,
        _HAZARD,
        single("level", "レベル", "", Choice(_LEVELS), 21, required=True, repeated=True),
        *_REACH,
        single("text", "基準の文", "提案に理由として出る。短く", width=36, required=True),
        Conditions(),
        _CITE,
        single("ask", "職員への質問", "人の判断が要る基準。条件に当たると尋ね、「はい」で提案する", width=34),
        single("stands", "回答の有効時間", "空欄なら3時間（夜に備える基準は朝6時まで）", PERIOD, 16),
        single("case", "文案の種類", "空欄なら、災害のおそれ。津波は必ず選ぶ", Choice(_CASES)),
        single("narrow", "地区を絞る地図", "市町村全体の警報を、色の付いた地区に絞る", _MAPS, 16),
        NOTES,
    ),
    "criterion",
    _NUMBER,
)

LIFTING = Sheet(
    "解除基準",
    "どれか1つに当たり、当たっている発令基準がないとき、解除を提案します。災害と河川ごとに1つは書きます。",
    (
        _HAZARD,
        *_REACH,
        single("text", "基準の文", "提案に理由として出る。短く", width=36, required=True),
        Conditions(("when", "unless")),
        _CITE,
        single("level", "引き下げる先", "空欄なら解除する", Choice({n: _LEVELS[n] for n in (3, 4)}), 21),
        single("confirm", "人が確かめること", "1行に1つ", SENTENCES, 44),
        NOTES,
    ),
    "lifting",
    replace(_NUMBER, width=11),
)

_STAGE = single("name", "名前", "続きの行にも同じ名前", width=18, required=True)
STAFFING = Sheet(
    Listed.STAGE.sheet,
    "職員の配備。軽い体制から順に書きます。条件に当たるか、そのレベルの提案が出ると、その体制を知らせます。",
    (
        _STAGE,
        single("who", "参集する人", width=36),
        single("level", "レベル", "この提案か発令でも入る", Choice(_LEVELS), 21),
        Conditions(required=False),
        _CITE,
        NOTES,
    ),
    "staffing",
    _STAGE.column,
    ordered=True,
)

PROMPT = Sheet(
    Listed.PROMPT.sheet,
    "発令のほかにマニュアルが求めること（通行止め、区域の見直しなど）を、条件に当たったとき職員に知らせます。",
    (
        _ID,
        single("text", "知らせる文", width=44, required=True),
        Conditions(),
        _CITE,
        single("template", "文案のひな形", "住民向けの文があれば、その名前（.txt は除く）", width=18),
        NOTES,
    ),
    "prompt",
    _NUMBER,
)

_LABEL = single("label", "名前", "続きの行にも同じ名前", width=26, required=True)
_SITES = Choice({"area": "市町村全体", "district": "地区ごと", "river": "河川ごと"})
REPORT = Sheet(
    "報告の種類",
    "職員が入力する現地の報告を足します（堤防、土砂災害、道路は最初からあります）。基準の「情報」には、その名前を入力します。",
    (
        _LABEL,
        single("site", "報告の単位", "", _SITES, required=True),
        ReportWords(),
        single(
            "unit", "数値の単位", "選択肢のない、数値の報告だけ", Choice({u: u for u in ("m", "mm", "m3/s")})
        ),
    ),
    "report",
    _LABEL.column,
    ordered=True,
)

THRESHOLD = Sheet(
    "基準値",
    "雨量や潮位の基準に名前を付けておくと、基準の「値」で選べます。水位はシート「水位計」に書きます。",
    (THRESHOLDS,),
)

ADJUSTMENT = Sheet(
    "暫定基準",
    "地震のあとなど、期間を決めて基準値や基準水位を変えるときに書きます。期間が重なれば、後の行が優先します。",
    (
        single("first_day", "始まりの日", "例：2026-06-01", Day(), required=True),
        single("last_day", "終わりの日", "その日を含む", Day(), required=True),
        single("reason", "理由", width=30, required=True),
        single("places", "地区・水位計", "空欄ならすべて", Many(of=Name(Listed.DISTRICT, Listed.GAUGE)), 20),
        THRESHOLDS,
    ),
    "adjustment",
    _NUMBER,
    ordered=True,
)


def _usually(key: str) -> str:
    default = Voice.model_fields[key].default
    return f"空欄なら「{'、'.join(default) if isinstance(default, tuple) else default}」"


VOICE = Sheet(
    "文案の設定",
    "放送やメールの言い回しと、伝達の相手。空欄の項目は標準のままです。",
    (
        single("voice.outlets", "伝達手段", _usually("outlets"), WORDS),
        single("voice.bodies", "伝える機関", f"「、」で区切る。{_usually('bodies')}", WORDS),
        single("voice.call_sign", "放送での名乗り", "空欄なら市町村の名前"),
        single("voice.opening", "放送の最初の言葉", _usually("opening")),
        single(
            "voice.district_suffix",
            "地区名に付ける語",
            f"{_usually('district_suffix')}。付けないなら{EMPTIED}",
        ),
        single("voice.calls_order", "避難情報の名前を2回言う", "名乗りの後で", YES_NO),
        single("voice.announces_time", "発令の時刻を言う", "", YES_NO),
        single("voice.weekday_in_mail", "メールに曜日を書く", "", YES_NO),
        single("voice.offers_staying_home", "屋内での安全確保を案内する", "浸水の避難だけ", YES_NO),
        single("voice.belongings", "避難所への持ち物"),
        single("voice.shelter_guide", "開いている避難所の案内先", "空欄なら市町村のホームページ"),
        *(single(f"voice.zones.{h}", f"{h.label}の区域の呼び名", "標準と違うときだけ") for h in Hazard),
        single(
            "voice.mobile_title_limit", "緊急速報メールの題の字数", _usually("mobile_title_limit"), Number()
        ),
        single("voice.mobile_limit", "緊急速報メール全体の字数", _usually("mobile_limit"), Number()),
    ),
    form=True,
)

TEMPLATES = Sheet(
    "文案のひな形",
    "標準の文案を置き換えるときだけ書きます。書き方は docs/drafts.md にあります。",
    (Pairs("templates", Column("名前", "例：radio.txt", width=26), Column("本文", width=90)),),
)

_DAY = single("day", "日付", "空欄なら6月10日", Day(), 12)
EDGES = Sheet(
    "試験",
    "「この値になったら、この結果」をマニュアルから書きます。hinan test が、その値の前後を試します。",
    (Edge(), single("at", "時刻", "空欄なら10:00", Clock(), 8), _DAY),
    "threshold",
    replace(_NUMBER, hint="前提を足す行にも同じ番号", width=10),
    Serves.CASES,
)

_STORY = single("name", "名前", "続きの行にも同じ名前", width=40, required=True)
STORIES = Sheet(
    "経過の試験",
    "時間を追う試験（解除など）。各時刻に、情報が届き、質問に答え、承認します。書いていない提案が出たら不合格です。",
    (_STORY, Steps(), _DAY),
    "case",
    _STORY.column,
    Serves.CASES,
    ordered=True,
)

COMMENTS = Sheet(
    "メモ",
    "TOML のファイルにあったコメントです。動作には関わりません。TOML に戻すと、元のファイルに入ります。",
    (
        single("file", "ファイル", "空欄なら pack.toml", width=24),
        single("about", "何について", "番号、名前、項目。空欄ならファイル全体", width=22),
        single("text", "メモ", width=100, required=True),
    ),
    "comment",
    serves=Serves.COMMENTS,
)
