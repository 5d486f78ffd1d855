import csv
import io
from datetime import datetime, timedelta
from itertools import chain, pairwise

import pytest
from PIL import Image

from bot.domain.errors import BadInput
from bot.domain.times import JST
from bot.fakes.tiles import SandboxTiles, paint
from bot.fakes.web import SandboxWeb
from bot.sources.fetch import HttpFetch
from bot.sources.jma.kikikuru import kikikuru_source
from bot.sources.jma.tiles import locate
from tests.sources.town import town

FRAME = datetime(2018, 7, 6, 18, 50, tzinfo=JST)
NOW, STEP = FRAME + timedelta(minutes=12), timedelta(minutes=10)
WEST, BESIDE, EAST = "51323441", "51323442", "51323528"  # The first two share a tile.
WEST_TILE = "jmatile/data/risk/20180706095000/immed0/20180706095000/surf/land/10/888/408.png"


@pytest.fixture
def web():
    with SandboxWeb() as server:
        yield server


def watching(web, *lists):
    packs = [town(f"342020{n}", meshes={"districts": {"中央": meshes}}) for n, meshes in enumerate(lists)]
    source = kikikuru_source(packs, web.url)
    return SandboxTiles(web, chain(*lists)), lambda now=NOW: source.poll(HttpFetch(), now)


def levels(haul, signal="risk.landslide", town=0):
    return {r.place: r.value for r in haul.deliveries[town].readings if r.signal == signal}


def test_a_frame_is_the_calm_background_and_the_coloured_meshes(web):
    tiles, poll = watching(web, [WEST, BESIDE, EAST])
    tiles.publish(FRAME - STEP, {BESIDE: 5})
    tiles.publish(FRAME, {WEST: 4, EAST: 2}, inundation={BESIDE: 3}, flood={EAST: 5})
    haul = poll()
    assert levels(haul) == {"": 0, WEST: 4, EAST: 2}
    assert levels(haul, "risk.inundation") == {"": 0, BESIDE: 3}
    assert levels(haul, "risk.flood") == {"": 0, EAST: 5}
    assert {r.time for r in haul.deliveries[0].readings} == {haul.newest} == {FRAME}


def test_each_tile_is_fetched_once_a_frame_for_all_towns_and_a_frozen_index_ages(web):
    tiles, poll = watching(web, [WEST], [BESIDE])
    tiles.publish(FRAME, {BESIDE: 4})
    haul = poll()
    assert (levels(haul, town=0), levels(haul, town=1)) == ({"": 0}, {"": 0, BESIDE: 4})
    later = poll(NOW + 9 * STEP)
    assert (later.deliveries, later.newest) == ((), FRAME)
    assert len([request for request in web.requests if request.path.endswith(".png")]) == 3


@pytest.mark.parametrize("fault", ["404", "html", "cut", "size", "bytes"])
def test_a_bad_tile_is_unknown_until_it_can_be_read(web, fault):
    tiles, poll = watching(web, [WEST, BESIDE, EAST])
    tiles.publish(FRAME, {WEST: 4, EAST: 3})
    good, large = paint({WEST: 4})[888, 408], io.BytesIO()
    Image.new("RGBA", (512, 512)).save(large, "PNG")
    bodies = {"html": b"<html>", "cut": good[:200], "size": large.getvalue(), "bytes": good + bytes(2**20)}
    web.put(WEST_TILE, bodies[fault]) if fault in bodies else web.remove(WEST_TILE)
    haul = poll()
    assert levels(haul) == {"": 0, WEST: None, BESIDE: None, EAST: 3}
    assert [mistake.file for mistake in haul.mistakes] == ["land/10/888/408.png"]
    assert poll().deliveries == ()
    web.put(WEST_TILE, good)
    assert levels(poll()) == {WEST: 4, BESIDE: 0}


def test_a_layer_with_no_tile_does_not_count_as_fresh(web):
    tiles, poll = watching(web, [WEST])
    tiles.publish(FRAME)
    web.remove(WEST_TILE)
    assert poll().newest is None


def test_a_colour_off_the_legend_is_unknown(web):
    tiles, poll = watching(web, [WEST, BESIDE])
    tiles.publish(FRAME, {WEST: (170, 0, 171, 255), BESIDE: (170, 0, 170, 128)})
    haul = poll()
    assert levels(haul) == {"": 0, WEST: None, BESIDE: None}
    assert "legend" in haul.mistakes[0].problem


def test_a_tile_with_a_palette_reads_the_same(web):
    tiles, poll = watching(web, [WEST, BESIDE])
    tiles.publish(FRAME)
    saved = io.BytesIO()
    Image.open(io.BytesIO(paint({WEST: 4, BESIDE: 0})[888, 408])).quantize().save(saved, "PNG")
    web.put(WEST_TILE, saved.getvalue())
    assert levels(poll()) == {"": 0, WEST: 4}


def test_a_frame_from_the_future_hides_no_real_one(web):
    tiles, poll = watching(web, [WEST])
    tiles.publish(FRAME, {WEST: 4})
    tiles.publish(FRAME + timedelta(hours=9))
    assert levels(poll()) == {"": 0, WEST: 4}


@pytest.mark.parametrize("body", [b"<html>", b"{}", b'[{"basetime": 1}]'])
def test_a_broken_index_is_an_error(web, body):
    tiles, poll = watching(web, [WEST])
    web.put(f"{tiles.folder}targetTimes.json", body)
    with pytest.raises(BadInput, match="targetTimes"):
        poll()


def test_no_meshes_no_source():
    assert kikikuru_source([town()], "http://127.0.0.1/") is None


def test_jmas_own_index_leads_to_the_newest_member(web, shared):
    tiles, poll = watching(web, [WEST])
    index = (shared / "observations/kikikuru/targetTimes_20260927.json").read_bytes()
    web.put(f"{tiles.folder}targetTimes.json", index)
    poll(datetime(2026, 9, 27, 23, 12, tzinfo=JST))
    assert web.requests[1].path.endswith("/20260927140000/immed0/20260927140000/surf/land/10/888/408.png")


def test_every_mesh_of_kure_on_6_july_2018_reads_back(web, shared):
    (path,) = (shared / "observations/kikikuru").glob("landslide_mesh_2018*")
    rows = [row for row in csv.DictReader(path.read_text().splitlines()) if row["city_code"] == "34202"]
    # The scale of 2018: yellow, red and two purples; below 1, sea or nothing.
    grid = {row["mesh3"]: {1: 2, 2: 3, 3: 4, 4: 4}.get(int(row["anal_value"]), 0) for row in rows}
    tiles, poll = watching(web, list(grid))
    tiles.publish(FRAME, grid)
    read = levels(poll())
    assert {mesh: read.get(mesh, read[""]) for mesh in grid} == grid
    assert (len(grid), list(read.values()).count(4)) == (521, 68)


def vector_tile(*rivers):
    """Each river is its `level`, or None, and the meshes through whose centres it runs."""

    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    def field(tag, body):
        return number(tag << 3 | 2) + number(len(body)) + body

    layer = field(1, b"flood") + field(3, b"level") + b"".join(field(4, bytes([0x28, n])) for n in range(5))
    for level, *meshes in rivers:
        points = [(0, 0), *((16 * x + 8, 16 * y + 8) for x, y in (locate(mesh)[1] for mesh in meshes))]
        moves = [
            2 * d if (d := b - a) >= 0 else -2 * d - 1
            for p, q in pairwise(points)
            for a, b in zip(p, q, strict=True)
        ]
        geometry = [9, *moves[:2], (len(meshes) - 1) << 3 | 2, *moves[2:]]
        tags = field(2, bytes([0, level])) if level else b""
        layer += field(2, tags + b"\x18\x02" + field(4, b"".join(map(number, geometry))))
    return field(3, layer + b"\x28" + number(4096))


@pytest.mark.parametrize(
    ("tile", "expected"),
    [
        (vector_tile((3, "51323440", BESIDE), (None, "51323431", WEST)), {"": 0, WEST: 4, BESIDE: 4}),
        (vector_tile((4, "51323431", WEST), (1, WEST, BESIDE)), {"": 0, WEST: 5, BESIDE: 2}),
        (b"", {"": 0}),
        (vector_tile((3, WEST, BESIDE))[:-9], {"": 0}),
    ],
    ids=["crossing", "highest", "empty", "cut"],
)
def test_a_blank_flood_picture_is_read_again_from_the_rivers_lines(web, tile, expected):
    tiles, poll = watching(web, [WEST, BESIDE, "51323451"])
    tiles.publish(FRAME, blank=["flood_mesh"])
    web.put(WEST_TILE.replace("land", "flood").replace(".png", ".pbf"), tile)
    assert levels(poll(), "risk.flood") == expected
