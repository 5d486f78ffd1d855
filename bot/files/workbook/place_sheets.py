"""The sheets of the municipality and its places."""

from bot.domain.hazards import Hazard
from bot.files.workbook.clauses import GAUGE_THRESHOLDS
from bot.files.workbook.kinds import (
    PERIOD,
    SENTENCES,
    WORDS,
    YES_NO,
    Choice,
    Clock,
    Code,
    Many,
    Name,
    Number,
    Quantity,
    Text,
)
from bot.files.workbook.names import Listed
from bot.files.workbook.parts import Bounds, Nested, Pairs, Single, single
from bot.files.workbook.rows import Column
from bot.files.workbook.sheet import Sheet

HAZARD = Choice({hazard.value: hazard.label for hazard in Hazard})
DISTRICTS = Many(of=Name(Listed.DISTRICT))
NOTES = single("notes", "注記", "読み替えや解釈。1行に1つ（Alt+Enter で改行）", SENTENCES, 60)
THRESHOLDS = Pairs(
    "thresholds",
    Column("基準値の名前", "例：高潮警報基準", width=20),
    Column("基準値", "単位を付ける。例：2.6 m、120 mm", Quantity()),
)

_METRES = Number(unit="m")
_GAUGE, _STATION = Name(Listed.GAUGE), Name(Listed.STATION)
_COMMON_HAZARDS = ("土砂災害、洪水", "土砂災害、洪水、高潮、津波", *HAZARD.suggested)
_HAZARDS = Many(_COMMON_HAZARDS, of=HAZARD)
_DEADLINE = Clock(
    ("日没", "日暮れ", "17:00", "18:00", "19:00"), words=(("sunset", "日没"), ("dusk", "日暮れ"))
)
_SPELLINGS = (
    single("kana", "よみ", "放送で読む。ひらがな"),
    single("english", "英語名"),
    single("aliases", "別名", "データや職員が使う、ほかの表記", WORDS),
)
_COUNTS = (single("households", "世帯数", "", Number(), 9), single("people", "人口", "", Number(), 9))
_POSITION = (
    single("latitude", "緯度", "照合表の地図に使う", Number(), 11),
    single("longitude", "経度", "", Number(), 11),
)


def _name(hint: str = "", width: int = 14) -> Single:
    return single("name", "名前", hint, width=width, required=True)


def _areas(key: str, heading: str, hint: str, digits: int, required: bool = False) -> Single:
    return single(f"jma.{key}", heading, hint, Many(of=Code(digits=digits)), required=required)


MUNICIPALITY = Sheet(
    "市町村",
    "市町村の名前と、もとにしたマニュアル。コードは hinan init が入れたものを、ふつうは変えません。",
    (
        _name(),
        *_SPELLINGS[:2],
        single("manual", "マニュアル", "名前と日付。自分のマニュアルに合わせたら書き換える", required=True),
        single(
            "national_default",
            "国の例のまま",
            "自分のマニュアルに合わせ終え、決裁に回すときに「いいえ」にする",
            YES_NO,
        ),
        single("delegation", "発令を判断する順位", "役職を「、」で区切る。例：市長、副市長", WORDS),
        NOTES,
        single("evening.deadline", "夕方の期限", "夜に備える発令の期限。空欄なら日没", _DEADLINE),
        single("evening.lead", "夕方の長さ", "期限のどれだけ前から「夕方」とするか。空欄なら2時間", PERIOD),
        single("latitude", "緯度", "日没の計算に使う", Number(), required=True),
        single("longitude", "経度", "日没の計算に使う", Number(), required=True),
        single(
            "code", "市町村コード", "気象庁の7桁。記録はこのコードで保存される", Code(digits=7), required=True
        ),
        single("jma.office", "気象台のコード", "6桁", Code(digits=6), required=True),
        _areas("areas", "警報の区域", "7桁。市町村を分けて発表されるときは、そのすべて", 7, required=True),
        _areas("grouped", "市町村等をまとめた地域", "6桁", 6),
        _areas("primary", "一次細分区域", "6桁", 6),
        _areas("tsunami", "津波予報区", "3桁。空欄なら、津波を見ない", 3),
        _areas("seismic", "地震情報の区域", "3桁", 3),
        single("meshes.approximate", "メッシュは概略", "「はい」なら、提案にそう書き添える", YES_NO),
        single("meshes.credit", "メッシュの出典"),
        single("credits", "データの出典", "1行に1つ", SENTENCES),
        single("format", "形式の版", "変えない", Number()),
    ),
    form=True,
)

DEADLINES = Sheet(
    "月ごとの期限",
    "夕方の期限が月によって違うときだけ書きます。書かない月は、シート「市町村」の期限になります。",
    (
        Pairs(
            "evening.by_month",
            Column("月", "", Choice({month: f"{month}月" for month in range(1, 13)})),
            Column("期限", "例：19:00", Clock()),
        ),
    ),
)

_DISTRICT_NAME = _name("「地区」は付けない")
DISTRICT = Sheet(
    Listed.DISTRICT.sheet,
    "発令の単位。1行に1地区です。名前を変えたら、河川、避難場所、メッシュのシートでも同じように変えます。",
    (
        _DISTRICT_NAME,
        single("hazards", "災害", "区域がある災害。「、」で区切る", _HAZARDS, 26, required=True),
        *_SPELLINGS,
        *_COUNTS,
        single("area", "警報の区域", "市町村を分けて発表されるときの7桁", Code(digits=7)),
        single("rain", "雨量計", "空欄なら最初の雨量計", _STATION),
        single("shelters", "避難場所", "「、」で区切る", Many(of=Name(Listed.SHELTER)), 26),
        THRESHOLDS,
        *(single(f"towns.{h}", f"{h.label}の対象の町", "「、」で区切る", WORDS, 50) for h in Hazard),
        NOTES,
    ),
    "district",
    _DISTRICT_NAME.column,
)

_GAUGE_NAME = _name("続きの行にも同じ名前")
GAUGE = Sheet(
    Listed.GAUGE.sheet,
    "水位観測所と基準水位。基準水位1つにつき1行を使い、同じ名前の行を低い水位から順に並べます。",
    (
        _GAUGE_NAME,
        Pairs(
            "thresholds",
            Column("基準水位", "選ぶか、マニュアルの呼び名を入力", Text(GAUGE_THRESHOLDS), 19),
            Column("水位（m）", "", _METRES, 11),
        ),
        *_SPELLINGS,
        single("codes", "観測所コード", "気象庁の17桁や、河川管理者の番号", Many(of=Code()), 21),
        single("snow_months", "積雪の月", "雪を水位と誤る月。例：12、1、2", Many(of=Number(unit="月"))),
        single("silent_below", "観測開始水位（m）", "危機管理型：これ未満では値が届かない", _METRES, 19),
        single("levee_top", "堤防天端（m）", "天端からの差で届く水位計だけ", _METRES, 16),
        Bounds(
            "plausible",
            (
                Column("ありうる最低（m）", "外れた値は疑わしいと示す", _METRES, 19),
                Column("ありうる最高（m）", "", _METRES, 19),
            ),
        ),
        *_POSITION,
        NOTES,
    ),
    "gauge",
    _GAUGE_NAME.column,
)

_RIVER_NAME = _name()
_CLASSES = Text(("洪水予報河川", "水位周知河川", "その他河川"))
RIVER = Sheet(
    Listed.RIVER.sheet,
    "河川ごとに発令する川。水位計は先にシート「水位計」に書きます。町や区間を足すときは、同じ名前の行を増やします。",
    (
        _RIVER_NAME,
        single("kind", "区分", "同じ区分の川は基準を共有できる", _CLASSES, required=True),
        single("districts", "対象の地区", "「、」で区切る", DISTRICTS, 26),
        single("gauge", "水位計", "基準で場所を空欄にしたときの水位計", _GAUGE),
        single("upstream", "上流の水位計", "", _GAUGE),
        single("rain", "雨量計", "", _STATION),
        single("forecast_area", "予報区域コード", "指定河川洪水予報の12桁", Code(digits=12), 16),
        *_SPELLINGS,
        *_COUNTS,
        Pairs(
            "towns",
            Column("町のある地区", "地区ごとに1行", Name(Listed.DISTRICT)),
            Column("対象の町", "「、」で区切る", WORDS, 50),
        ),
        Nested(
            "section",
            (
                single(
                    "gauge",
                    "区間の水位計",
                    "地区によって水位計が違うとき。区間ごとに1行",
                    _GAUGE,
                    required=True,
                ),
                single("districts", "区間の地区", "", DISTRICTS, 20, required=True),
                single("upstream", "区間の上流の水位計", "", _GAUGE, 20),
                single("rain", "区間の雨量計", "", _STATION),
            ),
        ),
        NOTES,
    ),
    "river",
    _RIVER_NAME.column,
)

STATION = Sheet(
    Listed.STATION.sheet,
    "雨量や潮位を基準に使うときに書きます。場所を指定しない基準は、その種類の最初のものを使います。",
    (
        _name(),
        single("kind", "種類", "", Choice({"rain": "雨量計", "tide": "潮位計"}), required=True),
        single("code", "観測所番号", "気象庁の番号。あれば気象庁から取得する", Code()),
        single("datum", "基準面の標高（m）", "潮位計の0のT.P.。多くは負の値", _METRES, 19),
        *_SPELLINGS,
        *_POSITION,
        NOTES,
    ),
    "station",
    ordered=True,
)

SHELTER = Sheet(
    Listed.SHELTER.sheet,
    "指定緊急避難場所と指定避難所。国土地理院のデータから入れたものは古いことがあるので、1件ずつ確かめます。",
    (
        _name(width=32),
        single("district", "地区", "", Name(Listed.DISTRICT)),
        single("address", "住所", width=30),
        single("hazards", "使える災害", "「、」で区切る", _HAZARDS, 36),
        *_SPELLINGS,
        *_POSITION,
        NOTES,
    ),
    "shelter",
)

_MESHES = Column("メッシュ", "8桁のコード。「、」で区切るか、行を増やす", Many(of=Code()), 88)
DISTRICT_MESHES = Sheet(
    "メッシュ",
    "地区ごとのキキクルの1kmメッシュ。hinan init や hinan import が入れるので、ふつうは直しません。",
    (Pairs("meshes.districts", Column("地区", "", Name(Listed.DISTRICT)), _MESHES, wrapped=True),),
)
RIVER_MESHES = Sheet(
    "河川のメッシュ",
    "河川ごとの洪水キキクルの1kmメッシュ。書かない河川は、対象の地区のメッシュを使います。",
    (Pairs("meshes.rivers", Column("河川", "", Name(Listed.RIVER)), _MESHES, wrapped=True),),
)
