"""The real service, between stand-ins for Slack and JMA, on the story's clock."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.config import Config, load_config
from bot.demo import story
from bot.demo.weather import FRAME, GAUGE_FEED, Weather
from bot.desk import Desk
from bot.fakes.jma import SandboxJma
from bot.fakes.slack import SandboxSlack
from bot.reports.pictures import Picture, pictures
from bot.service.secrets import Secrets
from bot.service.service import Service
from bot.store.outbox import Route

_CONFIG = """
slack.api_url = "{slack.api_url}"
jma = {{ xml_url = "{jma.xml_url}", web_url = "{jma.web_url}" }}

[[municipality]]
rules = "{story.RULES}"
channel = "{slack.channel}"
staff = ["{ids[2]}"]
approvers = [
  {{ user = "{ids[0]}", title = "{story.MAYOR}" }},
  {{ user = "{ids[1]}", title = "{story.DEPUTY}" }},
]
telephone_decisions = true
feed = [{{ url = "{jma.url}{feed}", name = "水位データ" }}]
"""
_STRIDE = 2 * FRAME
"""Between scenes, every other frame is enough to keep the sources fresh."""
_WARNINGS = ("jma-extra", "jma-regular")
_PEOPLE = {
    f"U000000000{n}": who for n, who in enumerate((story.MAYOR, story.DEPUTY, story.CLERK, story.VISITOR), 1)
}


@dataclass(slots=True)
class StoryClock:
    now: datetime = story.START

    def __call__(self) -> datetime:
        return self.now


@dataclass(frozen=True, slots=True)
class Stage:
    config: Config
    slack: SandboxSlack
    service: Service
    clock: StoryClock
    weather: Weather

    @property
    def desk(self) -> Desk:
        return self.service.office.desks[self.config.towns[0].pack.code]

    def moments(self) -> Iterator[tuple[datetime, story.Scene | None]]:
        scenes = {scene.time: scene for scene in story.SCENES}
        frames = (story.START + n * _STRIDE for n in range((story.END - story.START) // _STRIDE + 1))
        return ((moment, scenes.get(moment)) for moment in sorted({*frames, *scenes}))

    def move_to(self, moment: datetime, scene: story.Scene | None) -> None:
        store, code = self.service.store, self.config.towns[0].pack.code
        with store.database.transaction():
            while self.clock.now < moment:  # The minutes that the story skips were no outage.
                for source in self.service.poller.sources:
                    store.uptime.extend(code, source.name, self.clock.now)
                self.clock.now = min(self.clock.now + timedelta(minutes=1), moment)
        if scene:
            self.weather.turn(scene)
        if not (moment - story.START) % FRAME:
            self.weather.observe(moment)
        # Maps and gauges first, as on a real night, when the map has turned before the warning is out.
        for source in sorted(self.service.poller.sources, key=lambda each: each.name in _WARNINGS):
            self.service.poller.poll(source)
        self.service.tick()
        self.settle()

    def pass_time(self, length: timedelta) -> None:
        self.clock.now += length
        self.service.tick()

    def settle(self) -> None:
        """Waits until Slack shows all that has happened."""
        deadline = time.monotonic() + 10
        while self.service.store.outbox.backlog(Route.SLACK)[0] and time.monotonic() < deadline:
            time.sleep(0.005)


@contextmanager
def staged(*, illustrated: bool) -> Iterator[Stage]:
    clock = StoryClock()
    with ExitStack() as stack:
        file = Path(stack.enter_context(TemporaryDirectory(prefix="hinan-demo-"))) / "config.toml"
        slack = stack.enter_context(SandboxSlack(people=_PEOPLE))
        jma = stack.enter_context(SandboxJma(clock))
        file.write_text(
            _CONFIG.format(slack=slack, jma=jma, story=story, ids=list(_PEOPLE), feed=GAUGE_FEED), "utf-8"
        )
        config = load_config(file)
        secrets, draw = Secrets(slack.bot_token, slack.app_token), pictures if illustrated else _no_pictures
        service = stack.enter_context(Service(config, secrets, clock, draw))
        slack.wait_for_connection()
        yield Stage(config, slack, service, clock, Weather(config.towns[0].pack, jma))


def _no_pictures(*_: object, **__: object) -> tuple[Picture, ...]:
    """A terminal cannot show them."""
    return ()
