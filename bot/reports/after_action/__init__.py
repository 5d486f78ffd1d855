"""The after-action report: one event, as one printable page."""

from bot.reports.after_action.page import page
from bot.reports.after_action.period import latest_event

__all__ = ["latest_event", "page"]
