from bot.authoring.check.areas import area_findings
from bot.authoring.check.reach import out_of_reach
from bot.authoring.init.folder import write_folder
from bot.authoring.init.municipalities import find_municipality, municipalities
from bot.authoring.init.starter import starter_files, starter_pack
from bot.domain.conditions.rulebook import Rulebook
from bot.files.packs import load_pack


def test_every_municipality_gets_a_sound_pack():
    compiled = set()
    for town in municipalities():
        pack = starter_pack(town)
        assert (pack.code, len(pack.districts)) == (town.code, len(town.areas))
        assert any(criterion.hazard == "tsunami" for criterion in pack.criteria) == bool(town.tsunami)
        # Packs of one shape differ only in their names and codes.
        shape = tuple(district.hazards for district in pack.districts), len(town.tsunami)
        if town.split or shape not in compiled:
            compiled.add(shape)
            assert [*out_of_reach(Rulebook(pack)), *area_findings(pack)] == []


def test_the_pack_in_memory_is_the_pack_on_disk(tmp_path):
    town = find_municipality("静岡市")
    write_folder(tmp_path, starter_files(town))
    on_disk = load_pack(tmp_path)
    assert starter_pack(town).model_dump(exclude={"version"}) == on_disk.model_dump(exclude={"version"})


def test_only_the_coastal_part_of_a_split_town_has_the_seas_hazards():
    districts = starter_pack(find_municipality("静岡市")).districts
    assert [(each.name, each.area, "tsunami" in each.hazards) for each in districts] == [
        ("静岡市南部", "2210001", True),
        ("静岡市北部", "2210002", False),
    ]
