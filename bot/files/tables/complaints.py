"""What is said of a table that cannot be read: the problem and its mend, in both languages."""

from collections.abc import Sequence
from dataclasses import dataclass

from bot.domain.errors import Bilingual


class Misread(Exception):
    """The reader adds the file and the row."""

    def __init__(self, problem: str, mend: str = "") -> None:
        self.problem, self.mend = problem, mend


@dataclass(frozen=True, slots=True)
class Complaint:
    problem: Bilingual
    mend: Bilingual

    def __call__(self, *values: object, mend: str = "") -> Misread:
        return Misread(self.problem.format(*values), mend or self.mend.format(*values))


def _complaint(problem: str, mend: str, japanese_problem: str, japanese_mend: str) -> Complaint:
    return Complaint(Bilingual(problem, japanese_problem), Bilingual(mend, japanese_mend))


def quoted(cell: str) -> Bilingual:
    shown = repr(cell.strip()[:40])
    return Bilingual(shown, f"「{shown[1:-1]}」".replace("\\u3000", "\u3000"))


def together(names: Sequence[str]) -> Bilingual:
    return Bilingual(" and ".join(names), "、".join(names))


# Rows
OPEN_QUOTE = _complaint(
    "a quotation mark is not closed",
    "Close it or remove it.",
    '引用符（"）が閉じていません',
    "閉じるか、消してください。",
)
PART_OF_A_ROW = _complaint(
    "{} is not a whole row",
    "Is it cut short?",
    "{}だけで行が終わっています",
    "途中で切れていないか確認してください。",
)
WRONG_WIDTH = _complaint(
    "{} cells under {} headings",
    "Give each heading one cell, and write numbers with no comma.",
    "セルが{}個ありますが、見出しは{}個です",
    "見出しと数をそろえ、数値のカンマは消してください。",
)
CUT_OFF = _complaint(
    "the last value, {}, may be cut off",
    "End the file with a line break.",
    "最後の値{}は途中で切れているおそれがあります",
    "ファイルの最後に改行を入れてください。",
)

# Times
_WRITE_A_TIME = "Write the year first, and the time of day: 2026-07-01 03:10."
_WRITE_A_TIME_JA = "2026-07-01 03:10 のように、年から時刻まで書いてください。"
BLANK_TIME = _complaint("the time is blank", _WRITE_A_TIME, "日時が空欄です", _WRITE_A_TIME_JA)
NOT_A_TIME = _complaint(
    "{} is not a date and time", _WRITE_A_TIME, "{}は日時として読めません", _WRITE_A_TIME_JA
)
NO_SUCH_TIME = _complaint(
    "{} is not on the calendar or the clock",
    "Correct it.",
    "{}という日時はありません",
    "日付と時刻を直してください。",
)
NOON_OR_MIDNIGHT = _complaint(
    "{}12時 can mean noon or midnight",
    "Use the 24-hour clock.",
    "{}12時は、正午とも深夜0時とも読めます",
    "24時間制で書いてください。",
)
FAR_FUTURE = _complaint(
    "{} is far in the future", "Correct the year.", "{}は遠い未来の日時です", "年を直してください。"
)
UNCLEAR_ZONE = _complaint(
    "the time zone is unclear: {}",
    "Name one, as JST, UTC or an offset such as +09:00.",
    "タイムゾーンを決められません：{}",
    "JST、UTC、+09:00 などを1つだけ書いてください。",
)

# Values
TOO_LONG = _complaint(
    "{} is too long for a value", "Write a number.", "{}は値として長すぎます", "数値を書いてください。"
)
UNCLEAR_UNIT = _complaint(
    "the unit of {} is unclear: {}",
    "Put it in the heading, as in 水位(cm), or set columns.unit.",
    "{}の単位を決められません：{}",
    "水位(cm) のように見出しに書くか、設定の columns.unit で指定してください。",
)
WRONG_UNIT = _complaint(
    "{0} cannot be in the unit {1}",
    "Give it in {2}.",
    "{0}に単位{1}は使えません",
    "{2} 単位の値にしてください。",
)
UNCLEAR_SIGN = _complaint(
    "{} may or may not be a minus sign",
    "Write a negative value with -, and leave other marks out.",
    "{}がマイナスの意味かどうか決められません",
    "負の値は - を付けて書き、ほかの記号は消してください。",
)
UNCLEAR_FLAG = _complaint(
    "{} under {} does not say whether the value is sound",
    "Write 正常 or 欠測, or set columns.flag and columns.good.",
    "{1}の列の{0}では、値が正常かどうか分かりません",
    "「正常」か「欠測」と書くか、設定の columns.flag と columns.good で指定してください。",
)
OTHER_DATUM = _complaint(
    "the tides are not above T.P.: {}",
    "Give them in height above T.P.",
    "潮位の基準が標高（T.P.）ではありません：{}",
    "標高に直した値にしてください。",
)
MAY_BE_FORECASTS = _complaint(
    "it is unclear which values are forecasts: {}",
    "Mark each row 実況 or 予測 in a column 区分. If all are measured, set columns.signal.",
    "どの値が予測なのか分かりません：{}",
    "「区分」の列に実況か予測と書いてください。すべて実況なら、設定の columns.signal で指定できます。",
)
ONLY_FORECASTS = _complaint(
    "every value is marked as a forecast",
    "Give the measured values.",
    "予測の値しかありません",
    "実況の値が入ったファイルを使ってください。",
)

# Headings
NO_HEADINGS = _complaint(
    "no row of headings names a time",
    "Begin with time,signal,place,value, or set columns.time to the heading of the time.",
    "日時の見出しがある行が見つかりません",
    "1行目を「日時,観測所,水位」のようにするか、設定の columns.time で日時の見出しを指定してください。",
)
NO_VALUES = _complaint(
    "no column of values",
    "Head it value or 水位, or set columns.value.",
    "値の列が見つかりません",
    "見出しを「水位」などにするか、設定の columns.value で指定してください。",
)
NO_GAUGE_COLUMN = _complaint(
    "no column of values",
    "Add one headed with the gauge's name.",
    "値の列が見つかりません",
    "観測所の名前を見出しにした列を加えてください。",
)
NO_SUCH_HEADING = _complaint(
    "columns.{} is {}, but no column is headed so",
    "",
    "設定の columns.{} にある{}という見出しがありません",
    "",
)
RIVAL_HEADINGS = _complaint(
    "{} could each be the {}",
    "Remove or rename one.",
    "同じ意味の見出しが複数あります（{}）",
    "1つを残して、消すか名前を変えてください。",
)
RIVAL_HEADINGS_TO_MAP = _complaint(
    "{0} could each be the {1}",
    "Remove one, or set columns.{1}.",
    "同じ意味の見出しが複数あります（{0}）",
    "1つだけ残すか、設定の columns.{1} で指定してください。",
)
SIGNAL_TWICE = _complaint(
    "several columns hold the same signal",
    "Head each with its place, or set columns.value.",
    "同じ種類の値の列が複数あります",
    "見出しに観測所の名前を入れるか、設定の columns.value で指定してください。",
)
PLACE_TWICE = _complaint(
    "two columns are headed {}",
    "Remove or rename the one that is not yours.",
    "見出しが{}の列が2つあります",
    "対象でない方を、消すか名前を変えてください。",
)

# Signals
_SET_SIGNAL = 'Add a signal column, head the values 水位 or 10分雨量, or set columns.signal, such as "stage".'
_SET_SIGNAL_JA = (
    "見出しを「水位」「10分雨量」「時間雨量」などにするか、設定の columns.signal で指定してください。"
)
NO_SUCH_SIGNAL = _complaint("no signal is called {}", "", "{}という種別はありません", "")
UNKNOWN_SIGNAL = _complaint(
    "nothing says whether the values are stages, rain or tides",
    _SET_SIGNAL,
    "値が水位、雨量、潮位のどれなのか分かりません",
    _SET_SIGNAL_JA,
)
UNKNOWN_PERIOD = _complaint(
    "the values are rain, but over an unknown period",
    _SET_SIGNAL,
    "何分間の雨量なのか分かりません",
    _SET_SIGNAL_JA,
)
UNCLEAR_SIGNAL = _complaint(
    "a title, a heading or the file's name leaves it unclear what the values are",
    _SET_SIGNAL,
    "表題、見出し、ファイル名からは、何の値なのか決められません",
    _SET_SIGNAL_JA,
)

# Places
_ADD_A_PLACE = "Add a place column, or set columns.fixed_place."
_ADD_A_PLACE_JA = "「観測所」の列を加えるか、設定の columns.fixed_place で指定してください。"
NO_PLACE = _complaint("nothing names the place", _ADD_A_PLACE, "どこの値なのか分かりません", _ADD_A_PLACE_JA)
SEVERAL_PLACES = _complaint(
    "the titles name {}", _ADD_A_PLACE, "表題に複数の場所があります（{}）", _ADD_A_PLACE_JA
)
BLANK_PLACE = _complaint(
    "the place is blank", "Name the {} that {} is for.", "場所が空欄です", "{1}の{0}を書いてください。"
)
DAMAGED_PLACE = _complaint(
    "the place {} has a damaged character, or is in an unknown encoding",
    "Save it as UTF-8.",
    "場所{}が文字化けしています",
    "文字コードを UTF-8 にして保存し直してください。",
)
NO_SUCH_PLACE = _complaint(
    "{} has no {} {}",
    "Leave the place blank for the whole municipality.",
    "{0}に{2}という{1}はありません",
    "市町村全体のときは、場所を空欄にしてください。",
)
NO_LEVEE_TOP = _complaint(
    "{} has no levee top to measure from",
    "Set levee_top in the pack.",
    "{}には基準となる堤防天端の高さがありません",
    "ルールパックの levee_top に書いてください。",
)
NAMESAKES = _complaint(
    "the stations {} are all called {}",
    "Put yours in the gauge's codes, in the pack, or remove the others.",
    "{1}という観測所が複数あります（{0}）",
    "対象の観測所のコードをルールパックの codes に書くか、ほかの観測所の行を消してください。",
)
OTHER_RIVER = _complaint(
    "{0} is on {1} here, but on {2} in the pack, so it is not taken",
    "If it is the same gauge, add {1} to the river's aliases, or its code to the gauge's codes.",
    "{0}の河川名が{1}で、ルールパックの{2}と違うため、取り込みません",
    "同じ観測所なら、ルールパックの河川の aliases に{1}を加えるか、観測所の codes にコードを書いてください。",
)
