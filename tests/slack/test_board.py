from bot.slack.outbound import boards

CALM = {"warning_landslide": 0, "risk_landslide": 0, "warning_tsunami": "none", "stage": {"大橋": "1.00"}}


def board(room):
    room.settle()
    (only,) = room.showing("の状況板")
    return only


def test_a_calm_channel_has_no_board(room):
    room.reads("02:00", **CALM)
    room.settle()
    assert room.slack.everything() == []


def test_one_message_follows_the_night_by_quiet_edits_with_like_districts_in_one_row(room):
    room.reads("01:50", **CALM)
    room.ordered(stage="2.15")
    assert "北、南\n└ 洪水 🟥3発令中\n浜\n└ 洪水 －" in board(room).visible
    room.restart("02:01")
    room.reads("02:02", stage={"大橋": "2.50"}, warning_landslide=4, risk_landslide={"北": 4})
    rows = "北\n└ 土砂災害 🟪4提案｜洪水 🟥3発令中→🟪4提案\n南\n└ 土砂災害 －｜洪水 🟥3発令中→🟪4提案"
    assert rows in board(room).visible
    assert board(room).mentions == set()
    status = room.asks(room.visitor, "/hinan 状況").visible
    assert status.index(rows) < status.index("【提案】")


def test_a_reading_that_goes_stale_shows_as_unknown_with_no_event(room, monkeypatch):
    monkeypatch.setattr(boards, "_LOOK_EVERY", 0)
    room.reads("01:50", **CALM)
    room.ordered(stage="2.15")
    before = board(room)
    room.now += 6 * boards._RESTAMP_AFTER
    room.workspace._sender.wake()
    assert "7/6 03:00 時点" in room.slack.wait_for_edit(before, "🟥3発令中❓不明").visible


def test_a_hazard_that_is_only_unknown_takes_no_column(room):
    room.reads("01:50", **CALM | {"warning_tsunami": None})
    room.flood(stage="2.15")
    assert "浜\n└ 洪水 －\n❓不明" in board(room).visible
    assert "・津波：浜" in board(room).visible


def test_a_board_that_slack_refuses_holds_up_nothing(room):
    room.slack.faults.refuse("chat.postMessage", "invalid_blocks", containing="状況板")
    assert room.ordered().buttons
    assert room.showing("状況板") == []
