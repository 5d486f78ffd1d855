"""The public data sets that `hinan init` reads: who publishes each, and where."""

from collections.abc import Callable
from dataclasses import dataclass

from bot.authoring.geography.features import mesh_of
from bot.authoring.geography.records import Record
from bot.authoring.geography.shelters import NAME_FIELD, names_hazards
from bot.authoring.geography.wards import wards_of
from bot.authoring.init.municipalities import Coast, Municipality, with_check_digit
from bot.domain.errors import Bilingual


@dataclass(frozen=True, slots=True)
class Dataset:
    label: Bilingual
    credit: str
    address: str
    """{code} is the municipality's five digits, {code6} its six, and {prefecture} the first two."""
    file: str
    """What a download is saved as."""
    without_it: Bilingual
    recognises: Callable[[Record], bool] | None = None
    """Its records, whatever their file is called. JMA's tables are known by the start of their name."""
    by_ward: bool = False
    wanted: Callable[[Municipality], bool] = lambda _: True

    def download(self, code: str) -> tuple[str, str]:
        """The address and the name of its file for a municipality's or a ward's five digits."""
        keys = {"code": code, "code6": with_check_digit(code), "prefecture": code[:2]}
        return self.address.format(**keys), self.file.format(**keys)


def _has_no_wards(town: Municipality) -> bool:
    """A city with wards is divided by them, and their readings are known."""
    return not wards_of(town.code)


CENSUS = Dataset(
    Bilingual("census areas (e-Stat)", "国勢調査の町丁・字（e-Stat）"),
    "総務省統計局「国勢調査 町丁・字等別境界データ」（e-Stat）を加工して作成",
    "https://www.e-stat.go.jp/gis/statmap-search/data"
    "?dlserveyId=A002005212020&code={code}&coordSys=1&format=shape&downloadType=5&datum=2011",
    "r2ka{code}.zip",
    Bilingual("Households and people are not counted there.", "その分の世帯数と人口は入りません。"),
    lambda record: record.has("S_NAME") or (record.has("label") and "/smallArea/" in record.get("id")),
    by_ward=True,
)
MESHES = Dataset(
    Bilingual("list of meshes (Statistics Bureau)", "市区町村別メッシュ・コード一覧（統計局）"),
    "総務省統計局「市区町村別メッシュ・コード一覧」を加工して作成",
    "https://www.stat.go.jp/data/mesh/csv/{prefecture}.csv",
    "mesh_{prefecture}.csv",
    Bilingual("Meshes come from the census areas alone.", "メッシュは国勢調査の境界だけから求めます。"),
    lambda record: bool(mesh_of(record)) and record.has("都道府県市区町村コード"),
)
FORMER = Dataset(
    Bilingual("former municipalities (MAFF)", "旧市区町村（農林水産省）"),
    "農林水産省「農業集落境界データ」を加工して作成",
    "https://www.machimura.maff.go.jp/shurakudata/2020/ma/MA0002_2020_2020_{prefecture}.zip",
    "MA0002_2020_2020_{prefecture}.zip",
    Bilingual("Districts are not grouped by them.", "旧市区町村による地区分けはしません。"),
    lambda record: record.has("KCITY_NAME"),
    wanted=_has_no_wards,
)
KANA = Dataset(
    Bilingual("readings of place names (Digital Agency)", "町字のよみ（デジタル庁）"),
    "デジタル庁「アドレス・ベース・レジストリ 町字マスター」を加工して作成",
    "https://data.address-br.digital.go.jp/mt_town/city/mt_town_city{code6}.csv.zip",
    "mt_town_city{code6}.csv.zip",
    Bilingual("More readings are guessed.", "よみの推定が増えます。"),
    lambda record: record.has("oaza_cho_kana"),
    wanted=_has_no_wards,
)
SITES = Dataset(
    Bilingual("指定緊急避難場所 (GSI)", "指定緊急避難場所（国土地理院）"),
    "国土地理院「指定緊急避難場所データ」を加工して作成（最新でないことがある）",
    "https://hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv/{code}_2.csv",
    "{code}_2.csv",
    Bilingual(
        "GSI has none for some towns. `hinan import shelters` adds a list later.",
        "掲載のない市町村もあります。後から hinan import shelters で足せます。",
    ),
    lambda record: record.has(NAME_FIELD) and names_hazards(record),
)
LODGINGS = Dataset(
    Bilingual("指定避難所 (GSI)", "指定避難所（国土地理院）"),
    "国土地理院「指定避難所データ」を加工して作成（最新でないことがある）",
    "https://hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv/{code}_1.csv",
    "{code}_1.csv",
    Bilingual("`hinan import shelters` adds a list later.", "後から hinan import shelters で足せます。"),
    lambda record: record.has(NAME_FIELD) and not names_hazards(record),
)
RAIN = Dataset(
    Bilingual("AMeDAS stations (JMA)", "アメダス観測所（気象庁）"),
    "気象庁「アメダス観測所一覧」を加工して作成",
    "https://www.jma.go.jp/bosai/amedas/const/amedastable.json",
    "amedastable.json",
    Bilingual("There is no rain station.", "雨量計は入りません。"),
)
TIDE = Dataset(
    Bilingual("tide stations (JMA)", "潮位観測所（気象庁）"),
    "気象庁「潮位観測情報」の観測所一覧を加工して作成",
    "https://www.jma.go.jp/bosai/tidelevel/const/tide_area.json",
    "tide_area.json",
    Bilingual("There is no tide station.", "潮位計は入りません。"),
    wanted=lambda town: town.coast is not Coast.INLAND,
)
DATASETS = (CENSUS, MESHES, FORMER, KANA, SITES, LODGINGS, RAIN, TIDE)
