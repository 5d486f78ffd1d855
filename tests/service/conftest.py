from contextlib import closing, contextmanager

import pytest

from bot.config import load_config
from bot.fakes.jma import SandboxJma
from bot.fakes.slack import SandboxSlack
from bot.service.secrets import read_secrets
from bot.service.service import Service
from tests.running import write_config
from tests.service.pagers import PagingService
from tests.town import at, pack_text


class Clock:
    now = at("02:00")

    def __call__(self):
        return self.now


@pytest.fixture
def slack():
    with SandboxSlack() as slack:
        yield slack


@pytest.fixture
def jma():
    with SandboxJma() as jma:
        yield jma


@pytest.fixture
def paging():
    with closing(PagingService()) as paging:
        yield paging


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def pack_file(tmp_path):
    (tmp_path / "town").mkdir()
    file = tmp_path / "town" / "pack.toml"
    file.write_text(pack_text(), "utf-8")
    return file


@pytest.fixture
def config_file(tmp_path, slack, jma, pack_file):
    return write_config(tmp_path, slack, jma, rules="town", more='pager_env = "HINAN_PAGER"\n')


@pytest.fixture
def environment(slack, paging):
    return {**slack.environment, "HINAN_PAGER": paging.address("duty")}


@pytest.fixture
def start(config_file, environment, clock):
    """Starts the service in this process. It runs no job unless the test calls it."""

    @contextmanager
    def start(clock=clock):
        config = load_config(config_file)
        with Service(config, read_secrets(config, environment), clock, lambda *_, **__: ()) as service:
            service.desk = service.office.desks["9999900"]
            yield service

    return start


@pytest.fixture
def service(start):
    with start() as service:
        yield service


@pytest.fixture
def desk(service):
    return service.desk
