from datetime import time

import pytest

from bot.config import load_config
from bot.domain.errors import BadInput
from tests.authoring.check.town import CONFIG, write


def refusal(file):
    with pytest.raises(BadInput) as caught:
        load_config(file)
    return str(caught.value)


def test_paths_are_relative_to_the_config(tmp_path):
    config = load_config(write(tmp_path))
    assert (config.database, config.town(None).pack.name) == (tmp_path / "hinan.db", "試験市")


@pytest.mark.parametrize("written", ['"07:05"', '"7:05"', '"７：０５"', "07:05:00"])
def test_a_time_of_day_is_read_as_people_write_it(tmp_path, written):
    config = load_config(write(tmp_path, ("channel =", f"summary_at = {written}\nchannel =")))
    assert config.town(None).settings.summary_at == time(7, 5)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("C0123456789", "#bousai", "municipality[no. 1].channel: '#bousai' is not a Slack id"),
        ("[[municipality.feed]]", "[municipality.feed]", "double brackets"),
        ("channel =", "summary_at = 830\nchannel =", "830 is not a time of day"),
        ("channel =", 'staffing = { "本部" = ["U1"] }\nchannel =', "the pack has no stage 本部"),
        ("url =", "every = 60\nurl =", "60 is not a period"),
        ("[[municipality]]", 'database = "C:\\temp\\bot.db"\n[[municipality]]', "line 2: \\ is an escape"),
        ('rules = "."', 'rules = "kura"', "municipality[no. 1].rules: kura is neither"),
        ("[[municipality]]", f"{CONFIG}[[municipality]]", "試験市 is listed twice"),
    ],
)
def test_a_slip_is_refused_with_its_place_and_its_mend(tmp_path, old, new, said):
    file = write(tmp_path, (old, new))
    assert said in refusal(file)
    assert refusal(file).startswith(str(file))


def test_a_token_pasted_for_an_id_is_not_repeated(tmp_path):
    said = refusal(write(tmp_path, ("C0123456789", "xoxb-constructed")))
    assert "this is a token" in said and "constructed" not in said


def test_a_pack_given_as_the_config_gets_one_line(tmp_path):
    write(tmp_path)
    assert refusal(tmp_path / "pack.toml").endswith("is part of a pack, not a config. Give the config.toml.")
