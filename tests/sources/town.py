"""A constructed pack with only the places that a test needs."""

from bot.domain.pack.pack import Pack


def town(code="3420200", **tables):
    criterion = {"id": "a", "hazard": "flood", "level": 4, "when": "stage > 1", "text": "水位", "cite": "p.1"}
    return Pack.model_validate(
        {
            "name": "試験市",
            "code": code,
            "latitude": 34.2,
            "longitude": 132.5,
            "manual": "構成例",
            "jma": {"office": "340000", "areas": [code]},
            "district": [{"name": name, "hazards": ["landslide"]} for name in ("中央", "天応")],
            "gauge": gauges("二河", "松ヶ瀬"),
            "criterion": [criterion],
            **tables,
        }
    )


def gauges(*names):
    return [{"name": name} for name in names]


def stations(kind, **codes):
    return [{"name": name, "kind": kind, "code": code} for name, code in codes.items()]


def shown(readings):
    return [(f"{r.time:%d %H:%M}", r.place, None if r.value is None else str(r.value)) for r in readings]
