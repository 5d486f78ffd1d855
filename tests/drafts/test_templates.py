import re
from pathlib import Path

import pytest

from bot.domain.state.bulletins import Act
from bot.drafts import Outlet
from bot.drafts.worst_case import check_templates
from bot.files.packs import bundled_packs
from tests.drafts.samples import (
    KUROSE,
    SLOPES,
    SURGE,
    bulletin,
    changed,
    drafts,
    in_force,
    pack,
    texts,
    together,
)

OWN = "{{ area }}に{{ hazard_name }}の{{ order }}。避難してください。"


@pytest.mark.parametrize("town", [town for town in bundled_packs() if pack(town).templates])
def test_a_bundled_packs_own_templates_pass_the_worst_case(town):
    assert check_templates(pack(town)) == []


def test_the_most_particular_template_is_used_and_only_for_its_own_act():
    town = changed("kure", templates={"radio.issue.txt": OWN, "radio.issue.landslide.4.txt": "特別。" + OWN})
    assert texts(town, bulletin(SLOPES, 4, "広"))[Outlet.RADIO].startswith("特別。広地区に土砂災害")
    assert texts(town, bulletin(SLOPES, 3, "広"))[Outlet.RADIO].startswith("広地区に土砂災害")
    assert "解除しました" in texts(town, bulletin(SLOPES, 4, "広", Act.LIFT))[Outlet.RADIO]


@pytest.mark.parametrize(
    ("source", "why"),
    [
        ("{% if %}", "書き方"),
        (OWN + "{{ aera }}", "書き方"),
        (OWN + "{{ 1 / 0 }}", "書き方"),
        (OWN + "{{ shelters.append('x') }}", "書き方"),
        (OWN + "あ" * 200, "収まりません"),
        (OWN + "https://example.jp", "URL"),
        (OWN + "避難勧告", "廃止"),
        (OWN + "氾濫が発生しました。", "報告がない"),
        (OWN.replace("{{ area }}", "阿賀地区"), "対象の地区"),
        (OWN.replace("{{ order }}", "警戒レベル4 避難指示"), "警戒レベル"),
        (OWN.replace("避難してください", ""), "とるべき行動"),
    ],
)
def test_a_faulty_template_gives_way_to_the_built_in_one_and_staff_are_told(source, why):
    about = bulletin(KUROSE, 5, "広")
    body = drafts(changed("kure", templates={"mobile_body.issue.txt": source}), about)[Outlet.MOBILE_BODY]
    assert body.text == texts("kure", about)[Outlet.MOBILE_BODY]
    assert "mobile_body.issue.txt" in body.remarks[-1] and why in body.remarks[-1]


def test_a_prompt_without_its_template_asks_staff_for_the_words():
    radio = drafts("kure", bulletin(SURGE, 3, "", Act.PROMPT, template="gone"))[Outlet.RADIO]
    assert "gone.txt" in radio.remarks[-1]


def test_the_check_names_the_file_the_line_and_the_mend():
    templates = {
        "coast_road.txt": "一行目\n{% if %}",
        "raido.issue.txt": OWN,
        "mail.issue.surge.5.txt": "\n\n{{ aera }}",
        "sns.issue.txt": OWN + "{% if dark %}避難勧告{% endif %}",
    }
    found = {
        m.file.removeprefix("templates/"): m
        for m in check_templates(changed("tateyama", templates=templates))
    }
    assert {*found} == {*templates, "coast_road_open.txt"}
    assert found["coast_road.txt"].where == "line 2"
    assert found["raido.issue.txt"].mend == "Did you mean radio.issue.txt?"
    misspelt = found["mail.issue.surge.5.txt"]
    assert (misspelt.where, misspelt.mend) == ("line 3", "Did you mean area?")
    assert "避難勧告" in found["sns.issue.txt"].problem


def test_the_check_finds_words_in_the_packs_voice_that_no_phone_can_carry():
    voice = pack("national").voice.model_copy(update={"shelter_guide": "https://example.jp/"})
    (mistake,) = check_templates(changed("national", voice=voice))
    assert "URL" in mistake.problem


JOINT = """
{% for section in sections %}
  {{ section.hazard_names | join("と") }}の{{ section.order }}。{{ section.place }}{{ section.call }}
{% endfor %}
"""
BOTH = together(bulletin(SLOPES, 4, "広"), bulletin(KUROSE, 3, "阿賀"))


def test_a_template_for_one_order_is_not_used_for_several():
    assert texts(changed("kure", templates={"radio.issue.txt": OWN}), BOTH) == texts("kure", BOTH)


def test_a_town_can_write_its_own_joint_text():
    town = changed("kure", templates={"radio.joint.issue.txt": JOINT})
    first, second = texts(town, BOTH)[Outlet.RADIO].splitlines()
    assert first.startswith("土砂災害の警戒レベル4 避難指示。広地区の土砂災害警戒区域")
    assert second.startswith("洪水の警戒レベル3 高齢者等避難。阿賀地区の黒瀬川沿い")
    assert check_templates(town) == []


def test_the_check_finds_a_joint_template_that_tells_only_the_first_order():
    town = changed("kure", templates={"mail.joint.issue.txt": JOINT.replace("sections", "sections[:1]")})
    (mistake,) = check_templates(town)
    assert mistake.file == "templates/mail.joint.issue.txt" and "対象の地区" in mistake.problem


@pytest.mark.parametrize(
    ("file", "source", "about", "why"),
    [
        ("radio.issue.txt", OWN, bulletin(KUROSE, 4, "広", others=in_force(SLOPES, 5, "広")), "外へ出す"),
        (
            "radio.lift.txt",
            "{{ area }}の{{ hazard_name }}の{{ order }}を解除しました。",
            bulletin(KUROSE, 4, "広", Act.LIFT, others=in_force(SLOPES, 4, "広")),
            "すべて解除されたと聞こえます",
        ),
        ("radio.issue.txt", OWN + "あ" * 360, bulletin(KUROSE, 4, "広"), "収まりません"),
    ],
)
def test_a_sound_template_gives_way_when_it_would_mislead_or_run_long(file, source, about, why):
    town = changed("tateyama", templates={**pack("tateyama").templates, file: source})
    radio = drafts(town, about)[Outlet.RADIO]
    assert radio.text == texts("tateyama", about)[Outlet.RADIO] and why in radio.remarks[-1]
    assert check_templates(town) == []


def test_every_documented_variable_reaches_a_template():
    page = (Path(__file__).parents[2] / "docs/drafts.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`.+?) \|", page.split("### Variables")[1].split("\n## ")[0], re.M)
    names = re.findall(r"`(\w+)`", "".join(rows))
    source = "印" + OWN + "".join(f"{{{{ '' if {name} else '' }}}}" for name in names)
    said = texts(changed("kure", templates={"radio.issue.txt": source}), bulletin(KUROSE, 4, "広"))
    assert len(names) > 30 and said[Outlet.RADIO].startswith("印")
