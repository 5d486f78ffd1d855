"""A pack's criteria and lifting conditions, read straight from its TOML."""

import ast
import operator
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

RELATIONS = {ast.GtE: operator.ge, ast.Gt: operator.gt, ast.LtE: operator.le, ast.Lt: operator.lt}
RELATIONS[ast.Eq] = operator.eq
WORDS = {
    "warning.tsunami": ["none", "advisory", "warning", "major"],
    "warning.wind": ["none", "advisory", "warning", "emergency"],
    "record_rain": ["none", "issued"],
    "overflow": ["none", "occurred"],
    "report.levee": ["none", "minor", "serious", "failing", "breach"],
    "report.landslide": ["none", "precursor", "occurred"],
    "report.road": ["none", "expected", "closed"],
}
"""The signals whose values are words, mildest first."""
SITES = {
    **dict.fromkeys(("stage", "stage_forecast", "rising"), "gauge"),
    **dict.fromkeys(("tide", "tide_forecast"), "tide"),
    **dict.fromkeys(("warning.flood", "overflow", "report.levee"), "river"),
    **dict.fromkeys(("risk.landslide", "risk.inundation", "report.landslide", "report.road"), "district"),
    "risk.flood": "river or district",
}
"""Where a signal is read, if not for the whole town."""


class Place(NamedTuple):
    """What one order is for."""

    hazard: str
    river: str | None
    district: str


class Part(NamedTuple):
    """One comparison. It has no relation if the checker does not work it out, as with `held(…)`."""

    signal: str
    where: str
    relation: object = None
    limit: Decimal | None = None


@dataclass(frozen=True, eq=False)
class Rule:
    """A criterion or a lifting condition, in one place."""

    name: str
    place: Place
    level: int
    condition: tuple
    parts: tuple[Part, ...]
    narrow: tuple[str, str] | None
    """The map that narrows a town-wide warning, and where it is read."""


def holds(condition, truth_of):
    """True, False, or None for unknown, given the same for each part."""
    if isinstance(condition, Part):
        return truth_of(condition)
    settled_by, *branches = condition
    truths = [holds(branch, truth_of) for branch in branches]
    if settled_by in truths:
        return settled_by
    return None if None in truths else not settled_by


class Manual:
    def __init__(self, folder):
        self.pack = pack = {}
        for file in sorted(folder.glob("*.toml")):
            if not file.name.startswith("config"):
                for key, value in tomllib.loads(file.read_text("utf-8"), parse_float=Decimal).items():
                    pack[key] = pack.get(key, []) + value if isinstance(value, list) else value
        self.districts, self.rivers, self.gauges, self.reports = (
            {each["name"]: each for each in pack.get(table, ())}
            for table in ("district", "river", "gauge", "report")
        )
        self.tide = next((each["name"] for each in pack.get("station", ()) if each["kind"] == "tide"), "")
        own = {f"report.{name}": report for name, report in self.reports.items() if "values" in report}
        self.words = WORDS | {signal: ["none", *report["values"]] for signal, report in own.items()}
        self.sites = SITES | {signal: report["site"] for signal, report in own.items()}
        self.meshes = {name: self._meshes(name) for name in (*self.districts, *self.rivers)}
        # A criterion that asks is met by a person's judgement, which is not the checker's to make.
        self.criteria = [
            rule for each in pack["criterion"] if "ask" not in each for rule in self._rules(each)
        ]
        self.liftings = [rule for each in pack.get("lifting", ()) for rule in self._rules(each)]

    def rank(self, signal, value):
        """A value as a number, so that words can be compared too."""
        return self.words[signal].index(value) if signal in self.words else Decimal(value)

    def _meshes(self, name):
        """The squares of the map that a district or river covers. With no meshes, it is one square."""
        meshes = self.pack.get("meshes", {})
        listed = meshes.get("districts", {}) | meshes.get("rivers", {})
        names = [name] if name in listed else self.rivers.get(name, {}).get("districts", ())
        own = {mesh for each in names for mesh in listed.get(each, ())}
        return own or {mesh for each in listed.values() for mesh in each} or {name}

    def _rules(self, table):
        hazard, tree = table["hazard"], ast.parse(f"({table['when']})", mode="eval").body
        if named := set(table.get("rivers", ())):
            rivers = [river for river in self.rivers.values() if named & {river["name"], river["kind"]}]
            places = [Place(hazard, river["name"], name) for river in rivers for name in river["districts"]]
        else:
            zoned = (name for name, district in self.districts.items() if hazard in district["hazards"])
            places = [Place(hazard, None, name) for name in zoned]
        for place in places:
            if place.district in (table.get("districts") or self.districts):
                parts = []
                condition = self._condition(tree, place, parts)
                narrow = (table["narrow"], self._where(table["narrow"], place)) if "narrow" in table else None
                yield Rule(table.get("id", ""), place, table.get("level", 0), condition, tuple(parts), narrow)

    def _condition(self, node, place, parts):
        """A part, or the truth that settles it (True for `or`) followed by its branches."""
        if isinstance(node, ast.BoolOp):
            return (isinstance(node.op, ast.Or), *(self._condition(n, place, parts) for n in node.values))
        subject = node
        while isinstance(subject, ast.Compare | ast.Call):
            subject = subject.left if isinstance(subject, ast.Compare) else subject.args[0]
        signal, named = _name(subject)
        part = Part(signal, named or self._where(signal, place))
        if signal == "rising":
            part = Part("stage", part.where, "rising")
        elif isinstance(node, ast.Compare) and node.left is subject:
            limit = self._limit(node.comparators[0], signal, place)
            if limit is not None:
                part = Part(signal, part.where, RELATIONS.get(type(node.ops[0])), limit)
        parts.append(part)
        return part

    def _where(self, signal, place):
        return {
            "gauge": self.rivers.get(place.river, {}).get("gauge"),
            "tide": self.tide,
            "river": place.river,
            "district": place.district,
            "river or district": place.river or place.district,
        }.get(self.sites.get(signal)) or ""

    def _limit(self, node, signal, place):
        if isinstance(node, ast.Constant):
            known = signal in self.words or not isinstance(node.value, str)
            return self.rank(signal, str(node.value)) if known else None
        name, gauge = _name(node)
        for owner in (self.gauges.get(gauge or self._where("stage", place)), self.districts[place.district]):
            if owner and name in owner.get("thresholds", ()):
                return _figure(owner["thresholds"][name])
        return _figure(self.pack["thresholds"][name]) if name in self.pack.get("thresholds", ()) else None


def _name(node):
    """`stage[二河]` as its name and its place."""
    name, _, place = ast.unparse(node).removesuffix("]").partition("[")
    return name, place


def _figure(threshold):
    return Decimal(str(threshold).split()[0])
