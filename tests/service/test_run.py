"""`hinan run` as a process."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import httpx

from bot.clock import wall_clock
from bot.fakes import telegrams
from bot.files.packs import load_pack
from tests.running import command, free_port, process, write_config

KURE = load_pack("kure")
SLOW = 60


def logged(config, event):
    lines = map(json.loads, command("log", "--config", config).stdout.splitlines())
    return [line for line in lines if line["event"] == event]


def card(slack):
    def with_button():
        return [m for m in slack.messages() if any(button.action_id == "approve" for button in m.buttons)]

    return slack.wait_until(with_button, timeout=SLOW)[0]


def test_a_telegram_and_two_approvers_at_once_give_one_order_one_draft_and_one_approval(tmp_path, slack, jma):
    port = free_port()
    config = write_config(tmp_path, slack, jma, port=port)
    with process("run", "--config", config, environment=slack.environment) as bot:
        slack.wait_for_connection(timeout=SLOW)
        jma.publish(telegrams.warning(KURE, wall_clock(), "landslide", 4))
        proposal = card(slack)
        assert "警戒レベル4 避難指示｜土砂災害｜天応" in proposal.text
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda who: slack.user(who).press(proposal, "approve"), ["市長", "副市長"]))
        slack.wait_for_reply(proposal, "伝達の確認")
        slack.wait_until(lambda: slack.user("市長").ephemerals or slack.user("副市長").ephemerals)
        assert httpx.get(f"http://127.0.0.1:{port}/healthz").json()["ok"]
        metrics = httpx.get(f"http://127.0.0.1:{port}/metrics").text.splitlines()
        assert {"hinan_orders_in_force 1", "hinan_slack_failures_total 0"} <= {*metrics}

        second = command("run", "--config", config, env=slack.environment)
        assert (second.exit_code, "already running" in second.stderr) == (2, True)

        bot.send_signal(signal.SIGTERM)
        output = bot.communicate(timeout=SLOW)[0]
    assert bot.returncode == 0
    assert json.loads(output.splitlines()[-1])["message"] == "stopped"
    assert slack.bot_token not in output
    assert len([m for m in slack.thread(proposal) if "▼ 防災行政無線" in m.visible]) == 1
    assert [line["user"] in ("U0000000001", "U0000000002") for line in logged(config, "approved")] == [True]
    assert slack.violations == []


def test_a_button_posted_before_a_kill_still_works_and_nothing_is_proposed_twice(tmp_path, slack, jma):
    config = write_config(tmp_path, slack, jma)
    jma.publish(telegrams.tsunami(KURE, wall_clock(), "warning"))
    with process("run", "--config", config, environment=slack.environment):
        proposal = card(slack)
    slack.wait_until(lambda: not slack.connections)
    with process("run", "--config", config, environment=slack.environment):
        slack.wait_for_connection(timeout=SLOW)
        slack.user("市長").press(proposal, "approve")
        slack.wait_for_reply(proposal, "津波警報")
    assert (len(logged(config, "proposed")), len(logged(config, "approved"))) == (1, 1)


def test_with_slack_down_from_the_start_the_console_decides_and_slack_catches_up(tmp_path, slack, jma):
    config = write_config(tmp_path, slack, jma)
    slack.faults.down()
    jma.publish(telegrams.tsunami(KURE, wall_clock(), "advisory"))
    with process("run", "--config", config, environment=slack.environment):
        slack.wait_until(
            lambda: "避難指示｜津波" in command("pending", "--config", config).stdout, timeout=SLOW
        )
        number = logged(config, "proposed")[0]["proposal"]
        approved = command("approve", number, "--as", "副市長", "--config", config, input="y\n")
        assert "津波注意報" in approved.stdout
        slack.faults.mend()
        slack.wait_for_reply(slack.wait_for_message("副市長 が承認しました", timeout=SLOW), "津波注意報")


def test_missing_tokens_are_named_together(tmp_path, slack, jma):
    unset = {"SLACK_BOT_TOKEN": "xapp-swapped", "SLACK_APP_TOKEN": None}
    result = command("run", "--config", write_config(tmp_path, slack, jma), env=unset)
    assert result.exit_code == 2
    assert "SLACK_BOT_TOKEN does not look like a token" in result.stderr
    assert "SLACK_APP_TOKEN is not set" in result.stderr
    assert "swapped" not in result.stderr
