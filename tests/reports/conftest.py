import pytest

from bot.files.packs import load_rulebook
from tests.running import command
from tests.town import Night, pack_text

CONFIG = """
[[municipality]]
rules = "pack"
channel = "C1"
approvers = [{ user = "U1", title = "市長" }]
"""


@pytest.fixture
def night(tmp_path):
    """At the desk of the constructed town, with its config and pack beside the database."""
    (tmp_path / "pack").mkdir()
    (tmp_path / "pack" / "pack.toml").write_text(pack_text(), encoding="utf-8")
    (tmp_path / "config.toml").write_text(CONFIG, encoding="utf-8")
    night = Night(load_rulebook("pack", tmp_path), tmp_path / "hinan.db")
    yield night
    night.store.close()


@pytest.fixture
def hinan(night, tmp_path):
    """Runs a command on the night's database, which stays open as it would in a running bot."""

    def run(name, *arguments):
        config = [] if name == "replay" else ["--config", tmp_path / "config.toml"]
        return command(name, *config, *arguments)

    return run
