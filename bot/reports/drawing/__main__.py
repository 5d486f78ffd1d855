"""Takes pickled charts on standard input, and saves each as 0.png, 1.png and so on in the given folder."""

import os
import pickle
import sys
from pathlib import Path

if sys.platform != "win32":
    os.nice(10)  # Before the imports, which are most of the work.

from bot.reports.charts import Hydrograph
from bot.reports.drawing.hydrograph import hydrograph
from bot.reports.drawing.mesh_map import mesh_map

for number, chart in enumerate(pickle.load(sys.stdin.buffer)):
    png = hydrograph(chart) if isinstance(chart, Hydrograph) else mesh_map(chart)
    Path(sys.argv[1], f"{number}.png").write_bytes(png)
