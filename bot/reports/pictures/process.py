"""Has charts drawn by a process of their own, so that matplotlib's memory goes when it does."""

import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import bot
from bot.domain.state.outlets import DRILL_MARK
from bot.reports.charts import Chart

log = logging.getLogger(__name__)

_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True, slots=True)
class Picture:
    filename: str
    title: str
    png: bytes = field(repr=False)


class DrawingFailed(Exception):
    """The drawing process failed or ran out of time. The message gives the cause."""


def draw(charts: Sequence[Chart], seconds: float = 90) -> tuple[Picture, ...]:
    if not charts:
        return ()
    try:
        with _ONE_AT_A_TIME, TemporaryDirectory(prefix="hinan-") as scratch:
            _draw_into(scratch, charts, seconds)
            return tuple(
                Picture(
                    f"{chart.name}.png",
                    DRILL_MARK + chart.title if chart.drill else chart.title,
                    Path(scratch, f"{number}.png").read_bytes(),
                )
                for number, chart in enumerate(charts)
            )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DrawingFailed(str(error)) from error


def _draw_into(folder: str, charts: Sequence[Chart], seconds: float) -> None:
    """As files, since a picture that comes through a pipe is held three times over."""
    # matplotlib wants a folder to write in, and a service's home often is not one.
    settings = {"MPLCONFIGDIR": folder, "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-m", "bot.reports.drawing", folder],
        input=pickle.dumps(charts),
        capture_output=True,
        timeout=seconds,
        cwd=Path(bot.__file__).parents[1],
        env=os.environ | settings,
    )
    said = done.stderr.decode(errors="replace")[-2000:]
    if done.returncode:
        raise DrawingFailed(f"exit {done.returncode}: {said}")
    if "Warning" in said:  # Such as a character that the font lacks, which is drawn as a box.
        log.warning("while drawing: %s", said)
