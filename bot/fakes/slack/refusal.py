"""Calls that real Slack would refuse, and the record kept of them."""

from dataclasses import dataclass


class Refusal(Exception):
    """`error` is Slack's name for it; `detail` says what to mend."""

    def __init__(self, error: str, detail: str = "") -> None:
        super().__init__(f"{error}: {detail}" if detail else error)
        self.error = error
        self.detail = detail


@dataclass(frozen=True, slots=True)
class Violation:
    where: str
    """A Web API method, "response_url", or the command, action or form that was being acknowledged."""
    error: str
    detail: str
