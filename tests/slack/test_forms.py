"""Menus longer than Slack's hundred options."""

import pytest

from bot.fakes.slack.blockkit.checks import checked_view
from bot.slack.inbound.forms import Answers, Form, InputError, as_options, choices, modal
from tests import town

DISTRICTS = [f"第{number}区" for number in range(1, 251)]


def menu(initial, offered=DISTRICTS, **options):
    """The stand-in's check refuses preselected options from more than one group."""
    blocks = choices("districts", "地区", {"地区": as_options(offered)}, initial, **options)
    return checked_view(modal(Form("承認", blocks, "確認へ")), "modal")["blocks"]


def submitted(blocks, without=()):
    def state(element):
        kept = [each for each in element.get("initial_options", ()) if each["value"] not in without]
        return {element["action_id"]: {"selected_options": kept}}

    return Answers({"state": {"values": {block["block_id"]: state(block["element"]) for block in blocks}}})


@pytest.mark.parametrize(
    "initial",
    [[], DISTRICTS[:1], DISTRICTS[95:105], DISTRICTS[:100], DISTRICTS[:128], DISTRICTS[::2], DISTRICTS],
)
def test_every_district_is_offered_once_and_those_preselected_come_back(initial):
    blocks = menu(initial)
    groups = [
        group for block in blocks for group in block["element"].get("option_groups", [block["element"]])
    ]
    assert sorted(each["value"] for group in groups for each in group["options"]) == sorted(DISTRICTS)
    assert list(submitted(blocks).many("districts")) == initial


def test_any_one_of_128_districts_can_be_left_out():
    proposed = DISTRICTS[:128]
    assert list(submitted(menu(proposed, proposed), ["第128区"]).many("districts")) == proposed[:-1]


def test_a_required_menu_in_several_fields_may_not_be_left_wholly_empty():
    assert submitted(menu(DISTRICTS, optional=True), DISTRICTS).many("districts") == ()
    with pytest.raises(InputError) as raised:
        submitted(menu(DISTRICTS), DISTRICTS).many("districts")
    assert raised.value.field == "districts"


def test_a_proposal_for_128_districts_is_approved_without_its_last_one(rooms):
    more = "".join(f'  {{ name = "{name}", hazards = ["landslide"] }},\n' for name in DISTRICTS[:125])
    text = town.pack_text().replace("district = [\n", f"district = [\n{more}")
    room = rooms(
        town.Rulebook(town.Pack.model_validate({**town.parse_toml(text, "constructed"), "version": "1"}))
    )
    room.reads("02:00", warning_landslide=4)
    room.mayor.choose(room.slack.wait_for_message("警戒レベル4"), "more", "地区・レベルを変えて承認")
    room.mayor.submit(**{"地区（2/2）": [*DISTRICTS[100:125], "北", "南"]})
    room.mayor.submit()
    assert room.slack.wait_until(room.orders) == [("landslide", 4, *DISTRICTS[:125], "北", "南")]
