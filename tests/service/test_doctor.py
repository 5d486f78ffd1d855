import re

import pytest

from bot.clock import wall_clock
from bot.fakes import telegrams
from bot.fakes.slack import SandboxSlack
from bot.files.packs import load_pack
from tests.proxy import behind_a_proxy
from tests.running import command, write_config
from tests.service.pagers import SECRET


@pytest.fixture
def doctor(config_file, environment):
    def lines(*options, **more):
        said = command("doctor", "--config", config_file, *options, env=environment | more).output
        assert SECRET not in said
        return {line.split(None, 1)[1].split(":")[0]: line for line in said.splitlines()}

    return lines


def test_the_doctor_passes_a_sound_slack_and_names_each_failure_with_its_mend(tmp_path, jma, pack_file):
    jma.publish(telegrams.summary([load_pack(pack_file.parent)], wall_clock()))
    with SandboxSlack(
        people={"U0000000001": "市長"}, scopes=["chat:write", "channels:history", "users:read"]
    ) as slack:
        config = write_config(tmp_path, slack, jma, rules="town")
        result = command("doctor", "--config", config, env=slack.environment)
        assert slack.messages() == []
    lines = {line[6:].split(":")[0]: line for line in result.stdout.splitlines()}
    assert result.exit_code == 1
    for sound in (
        "database",
        "app token",
        "bot token",
        "試験市 channel",
        "試験市 市長",
        "jma-regular",
        "clock",
    ):
        assert lines[sound].startswith("ok")
    assert "commands" in lines["scopes"] and "install the app again" in lines["scopes"]
    assert "user_not_found" in lines["試験市 副市長"]
    assert "404" in lines["kikikuru"]


def test_the_doctor_blames_a_missing_scope_on_the_scopes_and_still_looks_up_the_approvers(
    tmp_path, jma, pack_file
):
    with SandboxSlack(scopes=["chat:write", "users:read"]) as slack:
        config = write_config(tmp_path, slack, jma, rules="town")
        said = command("doctor", "--config", config, env=slack.environment).stdout
    assert "/invite" not in said and "Mend the scopes first" in said and "試験市 副市長" in said


def test_the_doctor_opens_a_socket_and_closes_it(doctor, slack):
    assert doctor()["socket"] == "ok    socket: Slack said hello"
    slack.wait_until(lambda: not slack.connections)


def test_a_network_that_lets_no_websocket_through_fails_though_the_token_is_good(doctor, monkeypatch):
    monkeypatch.setattr("bot.fakes.slack.sockets.Sockets.serve", lambda _, exchange: exchange.send(403, b""))
    lines = doctor()
    assert lines["bot token"].startswith("ok")
    assert lines["socket"].startswith("FAIL") and "no button will work" in lines["socket"]


def test_a_proxy_whose_root_is_not_installed_is_named(doctor, config_file, slack, monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path, trusted=False) as proxy:
        api_url = proxy.pass_on("slack.example", slack.api_url)
        config_file.write_text(config_file.read_text("utf-8").replace(slack.api_url, api_url), "utf-8")
        assert "install its root" in doctor()["Slack"]


def test_the_doctor_pages_only_when_asked(doctor, paging):
    subject = "試験市 pager 全員（json、HINAN_PAGER）"
    assert doctor()[subject].startswith("ok") and paging.heard == []
    assert "a test page was sent" in doctor("--page")[subject]
    assert paging.pages("duty") == ["試験です。試験市の、防災の呼び出しの試験です。対応は要りません。"]


def test_each_bad_address_fails_and_the_good_one_is_still_paged(doctor, paging):
    paging.statuses["closed"] = [401]
    addresses = f"jsno://{SECRET} {paging.address('closed')} {paging.address('duty')}"
    lines = [line for subject, line in doctor("--page", HINAN_PAGER=addresses).items() if "pager" in subject]
    assert [line[:4] for line in lines] == ["FAIL", "FAIL", "ok  "]
    assert "cannot read the address" in lines[0] and "not taken" in lines[1]


def test_a_missing_variable_hides_no_other_finding(doctor):
    lines = doctor(HINAN_PAGER=None)
    assert "HINAN_PAGER is not set" in lines["environment"] and lines["socket"].startswith("ok")


def test_every_finding_is_in_japanese_when_asked(doctor):
    for line in doctor("--lang", "ja", SLACK_APP_TOKEN="xapp-wrong").values():
        assert line.startswith(("正常", "異常")) and not re.search("[a-z]+ [a-z]+ [a-z]+", line)
