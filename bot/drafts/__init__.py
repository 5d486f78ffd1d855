"""A bulletin in, its text for each outlet out."""

from bot.domain.state.outlets import Draft, Outlet
from bot.drafts.drafts import cap_draft, draft
from bot.drafts.edits import edited, objections
from bot.drafts.template_files import compile_built_ins
from bot.drafts.worst_case import check_templates

__all__ = [
    "Draft",
    "Outlet",
    "cap_draft",
    "check_templates",
    "compile_built_ins",
    "draft",
    "edited",
    "objections",
]
