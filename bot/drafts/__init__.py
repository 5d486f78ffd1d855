"""A bulletin in, its text for each outlet out."""

from bot.domain.state.outlets import Draft, Outlet
from bot.drafts.drafts import draft
from bot.drafts.edits import edited, objections
from bot.drafts.worst_case import check_templates

__all__ = ["Draft", "Outlet", "check_templates", "draft", "edited", "objections"]
