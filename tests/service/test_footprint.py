import subprocess
import sys


def test_the_service_loads_no_library_that_only_charts_and_the_console_need():
    script = "import sys, bot.cli.commands.run; print(*sys.modules); import numpy"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"matplotlib", "numpy", "openpyxl", "rich", "shapely"} & set(loaded.split())
