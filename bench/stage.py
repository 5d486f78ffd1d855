"""A real `hinan run` for Kure, between a played Slack and a played JMA."""

import os
import signal
import socket
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

import httpx

from bench.weather import GAUGES, Weather
from bot.clock import Clock, wall_clock
from bot.fakes.jma import SandboxJma
from bot.fakes.slack import SandboxSlack

HINAN = (sys.executable, "-m", "bot")
CONFIG = "config.toml"
SOURCES = 8
"""Four JMA feeds, キキクル, AMeDAS, tides and the gauge feed."""

_SETTINGS = """
slack.api_url = "{slack.api_url}"
jma = {{ xml_url = "{jma.xml_url}", web_url = "{jma.web_url}", every = "1s" }}
monitor.port = {port}
keep_days = 31

[[municipality]]
rules = "kure"
channel = "{slack.channel}"
staff = ["U0000000003"]
approvers = [{{ user = "U0000000001", title = "市長" }}, {{ user = "U0000000002", title = "副市長" }}]
feed = [{{ url = "{jma.url}{gauges}", every = "1s" }}]
"""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def without_proxies() -> dict[str, str]:
    """Slack's socket client would send even loopback traffic through one."""
    return {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}


class Stage:
    def __init__(
        self,
        clock: Clock = wall_clock,
        command: Sequence[str] = (*HINAN, "run", "--config", CONFIG),
        *,
        town_settings: str = "",
        environment: Mapping[str, str] | None = None,
    ) -> None:
        """`town_settings` are further lines for the config's municipality."""
        self._clock, self._command = clock, command
        self._undo = ExitStack()
        self.folder = Path(self._undo.enter_context(TemporaryDirectory(prefix="hinan-bench-")))
        self.slack = self._undo.enter_context(SandboxSlack())
        self.jma = self._undo.enter_context(SandboxJma(clock))
        self.weather = Weather(self.jma, self.now)
        self.approvers = self.slack.user("市長"), self.slack.user("副市長")
        self.database, self.log = self.folder / "hinan.db", self.folder / "hinan.log"
        self._port = free_port()
        config = _SETTINGS.format(slack=self.slack, jma=self.jma, port=self._port, gauges=GAUGES)
        (self.folder / CONFIG).write_text(config + town_settings, encoding="utf-8")
        self._environment = {**self.slack.environment, "TMPDIR": str(self.folder), **(environment or {})}

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._undo.close()

    @property
    def now(self) -> datetime:
        return self._clock().replace(microsecond=0)

    def start(self) -> None:
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                self._command,
                cwd=self.folder,
                env=without_proxies() | self._environment,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )

    def kill(self) -> None:
        """With any chart that it is having drawn, as a power cut would."""
        with self.process, suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)

    def is_unhealthy(self) -> bool:
        """Whether /healthz answers 503. No answer at all is not that."""
        with suppress(httpx.TransportError):
            return httpx.get(f"http://127.0.0.1:{self._port}/healthz", trust_env=False).status_code == 503
        return False

    def wait_until_live(self) -> None:
        """Until the socket is open and the bot's own metrics show every source fresh."""

        def live() -> bool:
            if self.process.poll() is not None:
                raise RuntimeError(f"hinan run has stopped:\n{self.log.read_text(encoding='utf-8')}")
            with suppress(httpx.TransportError):
                lines = client.get(f"http://127.0.0.1:{self._port}/metrics").text.splitlines()
                fresh = [line for line in lines if line.startswith("hinan_source_fresh{")]
                return [float(line.split()[-1]) for line in fresh] == [1] * SOURCES
            return False

        with httpx.Client(trust_env=False) as client:
            try:
                self.slack.wait_until(lambda: live() and self.slack.connections, timeout=60)
            except TimeoutError:
                raise RuntimeError(f"hinan run is not live:\n{self.log.read_text('utf-8')}") from None
