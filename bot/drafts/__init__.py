"""A bulletin in, its text for each outlet out."""

from bot.domain.state.outlets import Draft, Outlet
from bot.drafts.drafts import cap_draft, draft
from bot.drafts.edits import edited, objections
from bot.drafts.template_files import compile_built_ins

__all__ = [
    "Draft",
    "Outlet",
    "cap_draft",
    "compile_built_ins",
    "draft",
    "edited",
    "objections",
]
