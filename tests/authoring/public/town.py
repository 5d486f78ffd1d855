"""Constructed public data for 館山市, in the publishers' formats. Its places and figures are invented.

The town is a row of six meshes, west to east: 上田 (0 to 2), 中里 (2 to 3.5) and 青葉 (3.5 to 6).
"""

import io
import json
import zipfile

import shapefile

from bot.files.packs import load_pack
from tests.running import command

MESHES = [f"5239365{column}" for column in range(6)]
_SOUTH, _NORTH, _MIDDLE = 34.959, 34.966, 34.962
_CENSUS_FIELDS = ("KEY_CODE", "S_NAME", "HCODE", "SETAI", "JINKO")
AREAS = (
    ((0, 1), "12205001001", "上田一丁目", 8101, 100, 250),
    ((1, 2), "12205001002", "上田二丁目", 8101, 40, 90),
    ((2, 3.4), "122050020", "大字中里", 8101, 0, 0),
    ((3.4, 3.5), "122050020", "大字中里", 8101, 30, 70),  # The counts are on its smaller piece.
    ((3.5, 6), "122050030", "青葉", 8101, 200, 400),
    ((6, 9), "122050000", "", 8154, 0, 0),  # The harbour.
)
SITES = "NO,共通ID,施設・場所名,住所,洪水,崖崩れ、土石流及び地滑り,高潮,地震,津波,内水氾濫,緯度,経度\r\n"


def east(meshes):
    return 139.75 + meshes / 80


def zipped(**members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for suffix, content in members.items():
            archive.writestr(f"data.{suffix}", content)
    return data.getvalue()


def shapes(fields, rows):
    """A zipped Shapefile in CP932 with no .cpg. Each row begins with where its strip begins and ends."""
    parts = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, encoding="cp932") as writer:
        for name, value in zip(fields, rows[0][1:], strict=True):
            writer.field(name, "C" if isinstance(value, str) else "N")
        for (start, end), *values in rows:
            corners = [(start, _SOUTH), (start, _NORTH), (end, _NORTH), (end, _SOUTH), (start, _SOUTH)]
            writer.poly([[(east(x), y) for x, y in corners]])
            writer.record(*values)
    return zipped(**{suffix: part.getvalue() for suffix, part in parts.items()})


def census(areas=AREAS):
    return shapes(_CENSUS_FIELDS, areas)


def amedas(**stations):
    """Each station's code, how far east it is in meshes, and what it measures."""
    table = {
        code: {"kjName": name, "elems": elems, "lat": [34, 57.7], "lon": [139, 45 + at * 0.75]}
        for name, (code, at, elems) in stations.items()
    }
    return json.dumps(table).encode()


def tides(reference="TP（東京湾平均海面）"):
    station = {"code": "124599", "name": "青葉港", "lat": _MIDDLE, "lon": east(6), "reference": reference}
    station["detail"] = {"height3": "-138.1"}
    stopped = station | {"code": "124598", "name": "旧港", "missing": True}
    elsewhere = station | {"code": "124597", "name": "隣港"}
    areas = {"1220500": [station, stopped], "1223400": [elsewhere]}
    return json.dumps({code: {"class30s": [{"stations": own}]} for code, own in areas.items()}).encode()


def files():
    """By the name that a download is saved under."""
    meshes = "都道府県市区町村コード,市区町村名,基準メッシュ・コード\r\n12234,南房総市,52393656\r\n"
    meshes += "".join(f"12205,館山市,{mesh}\r\n" for mesh in MESHES)
    kana = "lg_code,oaza_cho,oaza_cho_kana\n122050,上田,カミタ\n122050,大字中里,オオアザナカサト\n"
    sites = SITES + (
        f'1,E1220500001201,"上田\n小学校",千葉県館山市上田1-1,1,1,,1,,,{_MIDDLE},{east(0.5)}\r\n'
        f"2,E1220500002201,浜の高台,千葉県館山市青葉5,,,,1,1,,{_MIDDLE},{east(3.6)}\r\n"
        f"3,E1220500003201,中里広場,千葉県館山市中里2,,,,1,,,{_MIDDLE},{east(3)}\r\n"
    )
    lodgings = "NO,共通ID,施設・場所名,住所,受入対象者,緯度,経度\r\n"
    lodgings += f"1,E1220500004111,中里会館,千葉県館山市中里9,,{_MIDDLE},{east(3.3)}\r\n"
    return {
        "r2ka12205.zip": census(),
        "mesh_12.csv": meshes.encode("cp932"),
        "MA0002_2020_2020_12.zip": shapes(("KEY", "KCITY_NAME"), [((0, 6), "1220501000", "館山町")]),
        "mt_town_city122050.csv.zip": zipped(csv=kana),
        "12205_2.csv": sites.encode("utf-8-sig"),
        "12205_1.csv": lodgings.encode("utf-8-sig"),
        "amedastable.json": amedas(
            西山=("45001", 0.5, "01000000"), 東浜=("45002", 5, "11110000"), 風見=("45003", 2, "00110000")
        ),
        "tide_area.json": tides(),
    }


def init_from(folder, data, *options, town="館山市"):
    """Writes the pack in folder/pack."""
    (folder / "data").mkdir(exist_ok=True)
    for name, content in data.items():
        (folder / "data" / name).write_bytes(content)
    return command("init", town, folder / "pack", "--data", folder / "data", *options)


def columns(pack):
    """Each district's meshes, by their place in the row."""
    assert set(pack.all_meshes) <= set(MESHES)
    return {name: "".join(mesh[-1] for mesh in own) for name, own in pack.meshes.districts.items()}


def proposed_for_purple(pack_folder, mesh):
    """The hazard, level and districts of each proposal, when only this landslide mesh is purple."""
    calm = (other for other in load_pack(pack_folder).all_meshes if other != mesh)
    rows = [f"{mesh},4", *(f"{other},0" for other in calm)]
    file = pack_folder.parent / "purple.csv"
    file.write_text(
        "time,signal,place,value\n" + "".join(f"2026-07-01 10:00,risk.landslide,{r}\n" for r in rows)
    )
    lines = map(json.loads, command("replay", "--rules", pack_folder, "--json", file).stdout.splitlines())
    return [(line["hazard"], line["level"], line["districts"]) for line in lines if line["kind"] == "issue"]
