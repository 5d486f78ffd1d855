"""Prometheus and Alertmanager on loopback, set to tell a played Slack of the same crossings."""

import json
import shutil
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory
from threading import Condition
from urllib.parse import urlsplit

from bench.cues import Cue
from bench.stage import free_port, without_proxies
from bot.fakes.loopback import Exchange, Loopback
from bot.fakes.web import SandboxWeb

PROGRAMS = ("prometheus", "prometheus-alertmanager")
ABSENT = f"comparison with {' and '.join(PROGRAMS)}, which are not installed"
_READY = "ready"


class Receiver(Loopback):
    """A Slack that takes anything. The sandbox would refuse Alertmanager's attachments."""

    def __init__(self) -> None:
        self.arrivals: dict[str, float] = {}
        self.changed = Condition()
        super().__init__(self._take)

    def _take(self, exchange: Exchange) -> None:
        arrived = time.time()
        with self.changed:
            self.arrivals.setdefault(json.loads(exchange.body)["attachments"][0]["text"], arrived)
            self.changed.notify_all()
        exchange.send_json(200, {"ok": True})


@dataclass(frozen=True, slots=True)
class Pair:
    web: SandboxWeb
    slack: Receiver
    pids: tuple[int, ...]

    def show(self, stages: Mapping[str, float]) -> None:
        lines = "".join(f'stage{{gauge="{gauge}"}} {stage}\n' for gauge, stage in stages.items())
        self.web.put("metrics", lines.encode(), {"Content-Type": "text/plain; version=0.0.4"})

    def posted(self, words: str) -> float:
        """Waits for the alert's first post, and gives the time when it arrived."""
        with self.slack.changed:
            if not self.slack.changed.wait_for(lambda: words in self.slack.arrivals, timeout=60):
                raise TimeoutError(f"Alertmanager never posted {words}")
            return self.slack.arrivals[words]


@contextmanager
def running(cues: Sequence[Cue], stages: Mapping[str, float]) -> Iterator[Pair | None]:
    """From the moment that a first alert has come all the way through. None if they are not installed."""
    if not all(map(shutil.which, PROGRAMS)):
        yield None
        return
    with ExitStack() as undo:
        folder = Path(undo.enter_context(TemporaryDirectory(prefix="hinan-bench-")))
        web, slack = undo.enter_context(SandboxWeb()), undo.enter_context(closing(Receiver()))
        alerts = f"127.0.0.1:{free_port()}"
        files = {
            "prometheus.yml": _scraping(urlsplit(web.url).netloc, alerts),
            "rules.yml": _rules(cues),
            "alertmanager.yml": _routing(slack),
        }
        for name, content in files.items():
            (folder / name).write_text(json.dumps(content, ensure_ascii=False), encoding="utf-8")
        flags = (
            (
                "--config.file=prometheus.yml",
                "--storage.tsdb.path=series",
                f"--web.listen-address=127.0.0.1:{free_port()}",
            ),
            (
                "--config.file=alertmanager.yml",
                "--storage.path=alerts",
                f"--web.listen-address={alerts}",
                "--cluster.listen-address=",
            ),
        )
        pids = []
        for program, own in zip(PROGRAMS, flags, strict=True):
            process = subprocess.Popen(
                [program, *own, "--log.level=error"], cwd=folder, env=without_proxies()
            )
            undo.callback(process.wait)
            undo.callback(process.kill)
            pids.append(process.pid)
        pair = Pair(web, slack, tuple(pids))
        pair.show(stages)
        pair.posted(_READY)
        yield pair


def _scraping(target: str, alerts: str) -> object:
    return {
        "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
        "scrape_configs": [{"job_name": "gauges", "static_configs": [{"targets": [target]}]}],
        "alerting": {"alertmanagers": [{"static_configs": [{"targets": [alerts]}]}]},
        "rule_files": ["rules.yml"],
    }


def _rules(cues: Sequence[Cue]) -> object:
    """A hash of its name sets when in the second a group is judged, so each rule has a random one."""
    rules = {cue.words: f'stage{{gauge="{cue.gauge}"}} >= {cue.stage}' for cue in cues} | {_READY: "up == 1"}
    return {
        "groups": [
            {"name": token_hex(), "rules": [{"alert": "Crossing", "expr": rule, "labels": {"words": words}}]}
            for words, rule in rules.items()
        ]
    }


def _routing(slack: Receiver) -> object:
    post = {
        "api_url": slack.url,
        "text": "{{ .GroupLabels.words }}",
    }
    return {
        "route": {"receiver": "slack", "group_by": ["words"], "group_wait": "0s"},
        "receivers": [{"name": "slack", "slack_configs": [post]}],
    }
