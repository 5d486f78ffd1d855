"""The after-action report: one storm, as one printable HTML file."""

from bot.reports.after_action.page import page
from bot.reports.after_action.period import latest_event

__all__ = ["latest_event", "page"]
