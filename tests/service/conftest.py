import pytest

from bot.fakes.jma import SandboxJma
from bot.fakes.slack import SandboxSlack


@pytest.fixture
def slack():
    with SandboxSlack() as slack:
        yield slack


@pytest.fixture
def jma():
    with SandboxJma() as jma:
        yield jma
