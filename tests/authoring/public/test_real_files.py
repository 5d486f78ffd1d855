"""`hinan init --data`, on the publishers' own files. The totals are those of the 2020 census."""

from collections import Counter

import pytest

from bot.files.packs import load_pack
from tests.authoring.public.town import proposed_for_purple
from tests.running import command


@pytest.mark.parametrize(
    ("name", "people"), [("小諸市", 40_991), ("川崎市", 1_538_262)], ids=["Komoro", "Kawasaki"]
)
def test_a_town_gets_its_districts_meshes_and_shelters(tmp_path, shared, name, people):
    assert command("init", name, tmp_path / "pack", "--data", shared / "public").exit_code == 0
    pack = load_pack(tmp_path / "pack")
    assert sum(district.people for district in pack.districts) == people
    names = {district.name for district in pack.districts}
    assert len(names) > 1 and names == set(pack.meshes.districts) == {s.district for s in pack.shelters}
    assert all(district.kana and district.english for district in pack.districts)

    listed = (shared / f"public/mesh/{pack.code[:2]}.csv").read_text("cp932").splitlines()
    assert {row.split(",")[2] for row in listed if row.split(",")[1].startswith(name)} <= set(pack.all_meshes)

    sharers = Counter(mesh for own in pack.meshes.districts.values() for mesh in own)
    district, meshes = [*pack.meshes.districts.items()][-1]
    inside = next(mesh for mesh in meshes if sharers[mesh] == 1)
    assert proposed_for_purple(tmp_path / "pack", inside) == [("landslide", 4, [district])]
