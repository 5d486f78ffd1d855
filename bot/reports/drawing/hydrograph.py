"""A water level against its thresholds, with the forecast and the decisions."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from bot.domain.hazards import LEVEL_COLOURS
from bot.domain.times import JST
from bot.reports.charts import DecisionMark, Hydrograph, Point
from bot.reports.drawing.sheet import BLUE, FAINT, HALO, INK, Sheet

_HOUR = 3600
_TICK_HOURS = (1, 2, 3, 6, 12, 24, 48, 120, 240, 720, 2160, 8760, 87600)
_MOST_DECISIONS = 10


def hydrograph(chart: Hydrograph) -> bytes:
    decisions = chart.decisions[-_MOST_DECISIONS:]
    omitted = len(chart.decisions) - len(decisions)
    sheet = Sheet(chart, 3.5, left=0.68, below=0.52, legend_rows=1, lines=len(decisions) + bool(omitted))
    axes = sheet.axes
    last = max([chart.end, *(point.time for point in chart.forecast)])
    _time_axis(axes, chart.start, last + (last - chart.start) / 40)
    low, high = _level_axis(axes, chart)
    _thresholds(axes, chart, (high - low) / 16)
    _decisions(axes, decisions)
    for index, decision in enumerate(decisions):
        sheet.line(index, f"{chr(ord('①') + index)} {decision.text}")
    if omitted:
        sheet.line(len(decisions), f"これより前の決定{omitted}件は省略")
    return sheet.png(_water(axes, chart, low, high), 4)


def _decisions(axes: Axes, decisions: Sequence[DecisionMark]) -> None:
    """A line at each, with its number on top. Numbers that would overlap lean apart."""
    left, right = axes.get_xlim()
    room, spot, place = (right - left) / 17, left, axes.get_xaxis_transform()
    for number, decision in enumerate(decisions, 1):
        colour, x = LEVEL_COLOURS[decision.level] if decision.level else FAINT, decision.time.timestamp()
        spot = min(max(x, spot + room), right - room * (len(decisions) - number + 0.5))
        axes.plot([x, x, spot], [0, 0.88, 0.95], color=colour, lw=1.1, transform=place)
        axes.text(
            spot,
            0.95,
            str(number),
            {"color": "white", "fontsize": 10, "ha": "center", "va": "center"},
            bbox={"boxstyle": "circle,pad=0.22", "facecolor": colour, "edgecolor": "white"},
            transform=place,
        )


def _water(axes: Axes, chart: Hydrograph, low: float, high: float) -> list[Artist]:
    """Gives one mark of each kind, for the legend."""

    def xy(points: Sequence[Point]) -> tuple[list[float], list[float]]:
        return [p.time.timestamp() for p in points], [min(max(float(p.value), low), high) for p in points]

    legend: dict[str, Artist] = {}
    for run in chart.runs:
        (legend["seen"],) = axes.plot(*xy(run), color=BLUE, lw=2.2, label="観測", zorder=4)
        axes.plot(*xy(run[-1:]), "o", color=BLUE, ms=4.5, zorder=4)
    if chart.forecast:
        (legend["ahead"],) = axes.plot(
            *xy(chart.forecast), "o--", color=BLUE, mfc="white", ms=5, lw=1.4, label="予測", zorder=4
        )
    if chart.suspect:
        (legend["suspect"],) = axes.plot(
            *xy(chart.suspect), "x", color="#D56A00", ms=7, mew=2, label="要確認の値", zorder=5, clip_on=False
        )
    for begin, end in chart.gaps:
        legend["gap"] = axes.axvspan(
            begin.timestamp(),
            end.timestamp(),
            fc="#EDEDED",
            ec="#C4C4C4",
            hatch="///",
            lw=0,
            label="データなし",
        )
    return list(legend.values())


def _level_axis(axes: Axes, chart: Hydrograph) -> tuple[float, float]:
    """One wild reading must not flatten the rest: it is drawn at the edge."""
    suspect = set(chart.suspect)
    points = [point for run in (*chart.runs, chart.forecast) for point in run]
    marks = [threshold.value for threshold in chart.thresholds]
    values = [*(p.value for p in points if p not in suspect), *marks] or [p.value for p in points]
    reach = max(max(values) - min(values), Decimal(1))
    values += [p.value for p in suspect if min(values) - reach <= p.value <= max(values) + reach]
    spread = max(float(max(values) - min(values)), 0.5)
    low, high = (
        float(min(values)) - spread * 0.08,
        float(max(values)) + spread * (0.28 if chart.decisions else 0.14),
    )
    axes.set_ylim(low, high)
    axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    axes.yaxis.set_major_formatter(lambda value, _: f"{round(value, 3):g}m")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#E6E6E6", lw=0.6)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=11)
    return low, high


def _thresholds(axes: Axes, chart: Hydrograph, line_height: float) -> None:
    """Labelled from the top down. A label with no room over its line goes under it."""
    ceiling = float("inf")
    for value, same in groupby(reversed(chart.thresholds), key=lambda threshold: threshold.value):
        thresholds = list(same)
        level = max(threshold.level for threshold in thresholds)
        axes.axhline(float(value), color=LEVEL_COLOURS[level], lw=2.2 if level == 2 else 1.6, zorder=2)
        ceiling = (
            float(value)
            if float(value) + line_height <= ceiling
            else min(float(value), ceiling) - line_height
        )
        axes.text(
            0.01,
            ceiling + line_height / 2,
            f"{'・'.join(threshold.name for threshold in thresholds)} {value:f}m",
            {"color": INK, "fontsize": 11, "va": "center"},
            transform=axes.get_yaxis_transform(),
            path_effects=HALO,
            zorder=6,
        )


def _time_axis(axes: Axes, start: datetime, end: datetime) -> None:
    hours = next(hours for hours in _TICK_HOURS if (end - start).total_seconds() / _HOUR / hours <= 7)
    midnight = start.astimezone(JST).replace(hour=0, minute=0, second=0, microsecond=0)
    times = (midnight + timedelta(hours=hours * count) for count in range(32))
    ticks = [time for time in times if start <= time <= end]
    labels = [
        (f"{time.hour}時\n" if hours < 24 else "")
        + (f"{time.month}/{time.day}" if not time.hour or time is ticks[0] else "")
        for time in ticks
    ]
    axes.set_xticks([time.timestamp() for time in ticks], labels)
    axes.set_xlim(start.timestamp(), end.timestamp())
