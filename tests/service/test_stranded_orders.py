"""A river or a district is renamed in the pack while an order stands on it."""

import pytest

from bot.service.pack_watch import PackWatch
from tests.running import command
from tests.town import MAYOR, pack_text, readings

RIVER, DISTRICT = ('"本川"', '"新川"'), ('"南"', '"南部"')


def order_on_the_river(desk):
    desk.take(readings(desk.pack, desk.clock(), stage={"大橋": "2.50"}))
    (proposal,) = desk.overview().proposals
    desk.approve(proposal.id, MAYOR, proposal.seal)


def rename(pack_file, names):
    pack_file.write_text(pack_text().replace(*names), "utf-8")


def told(service):
    notices = (entry.event.notice for entry in service.store.log.entries())
    return [each.text.splitlines()[1:-1] for each in notices if each and "判断基準にありません" in each.text]


@pytest.mark.parametrize(
    ("names", "lines"),
    [
        (RIVER, [["・警戒レベル4 避難指示｜洪水（本川）｜北、南"]]),
        (DISTRICT, [["・警戒レベル4 避難指示｜洪水（本川）｜南"]]),
        (('"浜"', '"浜辺"'), []),
    ],
)
def test_staff_are_told_of_just_the_orders_that_the_new_pack_strands(service, pack_file, names, lines):
    watch = PackWatch(service.desk, pack_file.parent)
    order_on_the_river(service.desk)
    rename(pack_file, names)
    assert [watch.look() for _ in range(3)] == [False, True, False]
    assert told(service) == lines


@pytest.mark.parametrize("names", [RIVER, DISTRICT])
def test_a_rename_during_a_stop_is_told_and_the_console_lifts_by_the_old_names(
    start, pack_file, config_file, slack, clock, monkeypatch, names
):
    monkeypatch.setattr("bot.cli.commands._shift.wall_clock", clock)
    with start() as service:
        order_on_the_river(service.desk)
    rename(pack_file, names)
    with start() as service:
        slack.wait_for_message("判断基準にありません")
        words = "lift flood --river 本川 --districts 北,南 --as 市長 --yes"
        lifted = command(*words.split(), "--config", config_file)
        assert (lifted.exit_code, service.desk.overview().orders) == (0, ())
        assert "防災行政無線" in lifted.stdout
        slack.wait_for_message("（本川の洪水）を解除")
        assert service.workspace.health().plain_posts == 0
