"""Plays a night to the real desk, and writes down what it said as plain data. Only this touches the bot."""

from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from unittest.mock import patch

from click.testing import CliRunner

from bot.cli import hinan
from bot.desk import Desk
from bot.domain.hazards import Hazard, Threat
from bot.domain.people import Person, Refused, Role
from bot.domain.readings.readings import JMA, Reading
from bot.domain.state.cards import Choice, Lane
from bot.domain.state.events import DECISIONS, Happening
from bot.domain.state.proposals import Topic
from bot.files.packs import load_rulebook, pack_folder
from bot.store import Store

MAYOR = Person("U1", Role.APPROVER, "市長")
NEW_TOWN = "0636700"
"""戸沢村, which has three forecast rivers."""
_MINUTE = timedelta(minutes=1)
_rulebook = cache(load_rulebook)


def folder_of(pack, scratch):
    """A bundled pack's folder. The pack "init" is made afresh by `hinan init`."""
    if pack != "init":
        return pack_folder(pack)
    if not (folder := scratch / pack).exists():
        made = CliRunner().invoke(hinan, ["init", NEW_TOWN, str(folder)])
        assert made.exit_code == 0, made.output
    return folder


def play(night, folder):
    """One moment for each step, and one for each timer that made the bot speak."""
    shift = _Shift(_rulebook(folder), datetime.fromisoformat(night["start"]))
    try:
        # The checker does not read the broadcasts' wording, which takes a fifth of a night's time to write.
        with patch("bot.desk.ledger.draft", return_value=()):
            for step in night["steps"]:
                shift.take(step)
    finally:
        shift.desk.store.close()
    return shift.moments


class _Shift:
    def __init__(self, rulebook, start):
        self.start = self.now = start
        self.desk = Desk(rulebook, Store(None), lambda: self.now, routes=())
        self.moments, self.lines, self.criteria = [], [], {}
        self.screens = [(0, ())]
        """The open cards as they have looked through the night, each time with the number of the moment."""

    def take(self, step):
        until = self._time(step["at"])
        stops = until - step.get("down", 0) * _MINUTE
        while self.moments and (due := self.desk.due()) < stops:
            self.now = max(due, self.now)
            self._note(self.desk.take(()))
        self.now = until
        if step["do"] not in ("read", "restart"):
            self._note(self.desk.tick())
        self.moment = {"step": step}
        entries = []
        with suppress(Refused):
            entries = getattr(self, f"_{step['do']}")(step)
        self._note(entries, **self.moment)

    def _note(self, entries, **moment):
        events = [entry.event for entry in entries]
        self.criteria |= {event.proposal.id: event.proposal.criteria for event in events if event.proposal}
        if any(
            event.card and event.kind not in (Happening.REMINDED, Happening.ESCALATED) for event in events
        ):
            cards = self.desk.cards()
            self.screens.append((len(self.moments), cards))
            self.lines = [self._line(card, line) for card in cards for line in card.lines]
        if events or moment:
            said = [each for each in map(self._said, events) if each]
            when = {"number": len(self.moments), "at": self._minutes(self.now)}
            self.moments.append({**when, **moment, "said": said, "lines": self.lines})

    # The steps of a night.

    def _read(self, step):
        return self.desk.take([each for written in step["readings"] for each in self._readings(written)])

    def _report(self, step):
        (reading,) = self._readings(step["readings"][0])
        return self.desk.report(reading.signal, reading.place, reading.value, MAYOR)

    def _lose(self, step):
        return self.desk.lose_source(step["source"], step["signals"])

    def _regain(self, step):
        return self.desk.regain_source(step["source"])

    def _restart(self, step):
        self.desk = Desk(self.desk.rulebook, self.desk.store, lambda: self.now, routes=())
        return self.desk.resume()

    def _approve(self, step):
        if not (card := self._card(step)):
            return []
        lines = card.asked[: step.get("lines")]
        districts = list(dict.fromkeys(district for line in lines for district in line.districts))
        without = frozenset(districts[: step.get("leave_out", 0)])
        only = frozenset(line.proposal for line in lines) if "lines" in step else None
        chosen = [self._line(card, line) for line in lines]
        chosen += [_matter(each) | {"act": "issue"} for each in card.wider if step.get("widen")]
        self.moment["chose"] = [
            each | {"districts": [d for d in each["districts"] if d not in without]} for each in chosen
        ]
        return self.desk.approve_card(card.id, MAYOR, card.seal, Choice("widen" in step, only, without))

    def _hold(self, step):
        card = self._card(step)
        return self.desk.hold_card(card.id, MAYOR, "様子を見る", card.seal, None) if card else []

    def _issue(self, step):
        threat = self._by_judgement(step)
        return self.desk.issue(threat, step["level"], step["districts"], MAYOR)

    def _lift(self, step):
        threat = self._by_judgement(step)
        return self.desk.lift(threat, step["districts"], MAYOR, self.desk.overview().seal(threat))

    def _answer(self, step):
        asked = [each for each in self.desk.overview().questions if not each.gaps]
        return self.desk.answer(asked[0].id, MAYOR, step["yes"]) if asked else []

    def _card(self, step):
        """The card that the step presses: one of those that were open, `stale` changes ago."""
        self.moment["drawn"], cards = self.screens[max(len(self.screens) - 1 - step.get("stale", 0), 0)]
        if not cards:
            return None
        card = cards[step.get("card", 0) % len(cards)]
        self.moment["seen"] = [self._line(card, line) for line in card.asked]
        return card

    def _by_judgement(self, step):
        threat = Threat(Hazard(step["hazard"]), step["river"])
        self.moment["chose"] = [step | {"act": step["do"]}]
        # A decision on floods with no river named counts as one on each river.
        judged = (each for each in self.desk.pack.threats if threat in (each, Threat(each.hazard)))
        self.moment["seen"] = [
            step | {"river": each.river, "districts": self.desk.pack.districts_of(each)} for each in judged
        ]
        return threat

    # From plain data, and back to it.

    def _time(self, minutes):
        return None if minutes is None else self.start + minutes * _MINUTE

    def _minutes(self, time):
        return (time - self.start) / _MINUTE

    def _readings(self, written):
        signal = self.desk.pack.signals[written["signal"]]
        time = self._time(written.get("time")) or self.now
        for place, value in {written.get("place", ""): written["value"], **written.get("meshes", {})}.items():
            yield Reading(
                time,
                signal.name,
                place,
                None if value is None else signal.read(value),
                "水位の配信" if signal.river_level else JMA,
                at=self._time(written.get("dated")),
                issued=self._time(written.get("issued")),
                note=written.get("note", ""),
            )

    def _line(self, card, line):
        return _asked(line, card.lane) | {"card": card.id, "criteria": list(self.criteria[line.proposal])}

    def _said(self, event):
        proposal, notice, question = event.proposal, event.notice, event.question
        if event.kind in DECISIONS:
            return _matter(event.bulletin) | {"kind": "decided", "act": event.bulletin.act.value}
        if event.kind in (Happening.PROPOSED, Happening.ESCALATED):
            cites = [[each.signal, each.place, self._minutes(each.time)] for each in proposal.readings]
            about = {"suspect": proposal.suspect, "cites": cites, "everyone": event.rung is None}
            return _asked(proposal, Lane.of(proposal)) | about | {"kind": event.kind.value}
        if question and event.kind in (Happening.ASKED, Happening.REVISED):
            return {"kind": "asked", "text": " ".join([question.text, *(gap.label for gap in question.gaps)])}
        if notice:
            return {
                "kind": "noticed",
                "hazard": notice.threat and notice.threat.hazard.value,
                "river": notice.threat and notice.threat.river,
                "level": notice.level,
                "text": " ".join([notice.subject, notice.text, *(each.subject for each in notice.findings)]),
                "calls_approvers": notice.topic is Topic.SAFETY_NET,
            }
        return None


def _matter(it):
    threat = it.threat
    return {
        "hazard": threat.hazard.value,
        "river": threat.river,
        "level": it.level,
        "districts": [*it.districts],
    }


def _asked(line, lane):
    words = {"act": line.act, "lane": lane, "standing": line.standing, "case": line.case}
    return (
        _matter(line)
        | {key: word.value for key, word in words.items()}
        | {"occurred_in": [*line.occurred_in]}
    )
