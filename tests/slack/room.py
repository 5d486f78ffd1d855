"""A duty room: the real desk, database and Bolt client, on the played Slack, with a clock the test moves."""

from bot.config import Town, TownSettings
from bot.desk import Desk
from bot.fakes.slack import SandboxSlack
from bot.slack import Workspace
from bot.slack.manifest import scopes
from bot.store import Store
from bot.store.outbox import Route
from tests.town import Night, at, town

MAYOR, DEPUTY, CLERK, VISITOR = (f"U000000000{n}" for n in range(1, 5))
SETTINGS = {
    "rules": "constructed",
    "staff": [CLERK],
    "approvers": [{"user": MAYOR, "title": "市長"}, {"user": DEPUTY, "title": "副市長"}],
}


class Room(Night):
    """Has only the manifest's scopes. Each further rulebook is another municipality, in the next channel."""

    def __init__(self, path, *rulebooks, sandbox=None, draw=lambda desk, **_: (), started=True, **settings):
        self.slack = SandboxSlack(**{"scopes": scopes(), **(sandbox or {})})
        self.mayor, self.deputy, self.clerk, self.visitor = map(
            self.slack.user, (MAYOR, DEPUTY, CLERK, VISITOR)
        )
        self.towns = [
            Town(TownSettings.model_validate({**SETTINGS, "channel": channel.id, **settings}), rulebook)
            for rulebook, channel in zip(rulebooks or [town()], self.slack.directory.channels, strict=False)
        ]
        self.now, self.sources, self.expected = at("00:00"), (), set()
        self.path, self.draw, self.workspace = path, draw, None
        self._open()
        if started:
            self.start()

    def _open(self):
        self.store = Store(self.path, patience=0.05)
        self.desks = [Desk(each.rulebook, self.store, lambda: self.now, rungs=2) for each in self.towns]
        self.desk = self.desks[0]

    def start(self, *, wait=True):
        slack, desks = self.slack, list(zip(self.towns, self.desks, strict=True))
        self.workspace = Workspace(
            self.store,
            desks,
            slack.api_url,
            slack.bot_token,
            slack.app_token,
            lambda _: self.sources,
            draw=self.draw,
        )
        self.workspace.start()
        if wait:
            slack.wait_until(lambda: self.workspace.health().socket)

    def stop(self):
        if self.workspace:
            self.workspace.stop()
        self.store.close()

    def restart(self, clock):
        self.workspace.stop()
        self.slack.wait_until(lambda: not self.slack.connections)
        self.restarts(clock)
        self.start()

    def settle(self):
        """Waits until everything has gone out."""
        self.slack.wait_until(lambda: not self.store.outbox.backlog(Route.SLACK)[0])

    def flood(self, clock="02:00", stage="2.50"):
        """The river's proposal, once it is posted."""
        self.reads(clock, stage={"大橋": stage})
        self.settle()
        return self.cards()[-1]

    def ordered(self, stage="2.50"):
        """The card of an approved flood order, once its thread is complete."""
        card = self.flood(stage=stage)
        self.mayor.press(card, "approve")
        self.slack.wait_for_reply(card, "伝達の確認")
        self.settle()
        return self.slack.latest(card)

    def asks(self, person, line, channel=""):
        """The private answer to a command."""
        before = len(person.ephemerals)
        person.command(line, channel)
        return self.slack.wait_until(lambda: person.ephemerals[before:])[0]

    def messages(self):
        """The channel, without the board."""
        return [each for each in self.slack.messages() if not each.text.endswith("の状況板")]

    def details(self, card):
        """What its 詳細 button shows."""
        self.visitor.press(card, "詳細")
        shown = self.visitor.wait_for_modal()
        self.visitor.cancel()
        return shown.visible

    def asking(self):
        """Every message that has a 承認 button, once everything has gone out."""
        self.settle()
        return self.showing("[ 承認 ]")

    def cards(self):
        """Every card in the channel that still awaits a decision."""
        return [
            each for each in self.slack.messages() if each.text.startswith(("【提案", "【再提案", "【実際"))
        ]

    def showing(self, words):
        return [each for each in self.slack.everything() if words in each.visible and not each.only_for]

    def logged(self, kind):
        """Waits for the first such event, and gives them all."""
        return self.slack.wait_until(lambda: self.events(kind))
