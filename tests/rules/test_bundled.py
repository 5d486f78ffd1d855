import re
from pathlib import Path

import pytest

import bot
from bot.desk.replay import replay
from bot.domain.state.events import Happening
from bot.files.packs import bundled_packs, load_pack, load_rulebook
from bot.sources.recordings import read_files


@pytest.fixture
def proposals(tmp_path):
    def on(rules, row):
        table = tmp_path / "constructed.csv"
        table.write_text(f"time,signal,place,value\n2026-07-06T02:00,{row}\n", encoding="utf-8")
        rulebook = load_rulebook(rules)
        steps = replay(rulebook, read_files([table], rulebook.pack).arrivals)
        return [step.entry.event.proposal for step in steps if step.entry.event.kind is Happening.PROPOSED]

    return on


def test_niko_at_its_danger_level_gives_kure_one_proposal(proposals):
    (proposal,) = proposals("kure", "stage,二河,2.50")
    assert (proposal.threat, proposal.level) == (("flood", "二河川"), 4)
    assert proposal.districts == ("中央", "昭和")


def test_a_landslide_order_for_all_of_tateyama_has_the_manuals_totals(proposals):
    (proposal,) = proposals("tateyama", "warning.landslide,,4")
    assert (proposal.level, len(proposal.districts)) == (4, 9)
    assert load_pack("tateyama").population(proposal.threat, proposal.districts) == (16_740, 32_446)


def test_a_flood_order_for_one_of_tateyamas_basins_has_the_basins_totals(proposals):
    (proposal,) = proposals("tateyama", "stage,菱沼橋,2.17")
    assert load_pack("tateyama").population(proposal.threat, proposal.districts) == (8_232, 15_992)


@pytest.mark.parametrize("name", bundled_packs())
def test_whatever_can_be_ordered_can_be_lifted(name):
    rulebook = load_rulebook(name)
    assert {(check.threat, check.district) for check in rulebook.checks.values()} <= rulebook.liftings.keys()


@pytest.mark.parametrize("name", bundled_packs())
def test_no_criterion_uses_a_name_that_has_been_abolished(name):
    abolished = re.compile("避難勧告|避難準備|土砂災害警戒情報|洪水警報|洪水注意報")
    assert [c.id for c in load_pack(name).criteria if abolished.search(f"{c.text}{c.ask}")] == []


def test_no_python_file_names_a_municipality_but_the_demo():
    towns = [name for name in bundled_packs() if name != "national"]
    japanese = [load_pack(name).name[:-1] for name in towns]
    named = re.compile("|".join([*japanese, *(rf"\b{name}\b" for name in towns)]), re.IGNORECASE)
    package = Path(bot.__file__).parent
    files = [path for path in package.rglob("*.py") if "demo" not in str(path.relative_to(package))]
    assert [path.name for path in files if named.search(path.read_text(encoding="utf-8"))] == []
