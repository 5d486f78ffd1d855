import subprocess
import sys

SCRIPT = """
import sys
from pathlib import Path

import bot.cli.commands.run
from bot.config import load_config
from bot.service.secrets import read_secrets
from bot.service.service import Service

config = load_config(Path(sys.argv[1]))
with Service(config, read_secrets(config)) as service:
    for source in service.poller.sources:
        service.poller.poll(source)
    service.pager.check_addresses()
    print(*sys.modules)
"""
LIBRARIES = {"apprise", "fugashi", "lxml", "matplotlib", "numpy", "openpyxl", "shapely", "sqlite_utils"}
LIBRARIES |= {"tomlkit", "websockets", "PIL.JpegImagePlugin"}
OWN = {"bot.authoring", "bot.demo", "bot.drafts.worst_case", "bot.fakes", "bot.files.workbook"}
OWN |= {"bot.reports.after_action", "bot.reports.drawing", "bot.service.doctor"}


def test_the_running_bot_loads_nothing_that_it_seldom_needs(config_file, environment, monkeypatch):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    loaded = subprocess.check_output([sys.executable, "-c", SCRIPT, config_file], text=True).split()
    assert "bot.service.service" in loaded
    assert not (LIBRARIES | OWN) & set(loaded)
