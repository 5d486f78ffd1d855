import pytest

from bot.domain.state.bulletins import Act
from bot.drafts import Outlet, check_templates
from bot.files.packs import bundled_packs
from tests.drafts.samples import KUROSE, SLOPES, SURGE, bulletin, changed, drafts, pack, texts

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
