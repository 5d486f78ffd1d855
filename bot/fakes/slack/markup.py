"""Reads Slack's plain text and mrkdwn into runs of one style each."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from bot.fakes.slack.directory import Json

# Slack shows the markers themselves when they touch a Japanese letter or full-width punctuation.
_EDGE = r" \t\n!-/:-@\[-`{-~"
_MARKUP = re.compile(
    r"```\n?(?P<pre>(?s:.+?))\n?```|<(?P<angled>[^<>\n]+)>"
    rf"|(?<![^{_EDGE}])(?P<marker>[*_~`])(?P<marked>[^\n]+?)(?P=marker)(?![^{_EDGE}])"
    r"|(?<![A-Za-z0-9])@(?P<bare>here|channel|everyone)(?![A-Za-z0-9])"
)
_STYLES = {"*": "bold", "_": "italic", "~": "strike", "`": "code"}


@dataclass(frozen=True, slots=True)
class Span:
    text: str
    style: str = ""
    """bold, italic, strike, code, pre, link, mention, or none."""
    target: str = ""
    """A link's address, or whom a mention notifies: an id, "here", "channel" or "everyone"."""


Text = tuple[Span, ...]


def plain(text: Text) -> str:
    return "".join(span.text for span in text)


def read(text: Json, names: Mapping[str, str]) -> Text:
    if text["type"] == "mrkdwn":
        return tuple(_mrkdwn(text["text"], names, "", verbatim=text.get("verbatim", False)))
    return (Span(text["text"]),)


def _mrkdwn(source: str, names: Mapping[str, str], style: str, *, verbatim: bool) -> Iterator[Span]:
    done = 0
    for found in _MARKUP.finditer(source):
        in_code = style in ("code", "pre")
        if (found["bare"] and verbatim) or (in_code and not found["angled"]):
            continue
        if found.start() > done:
            yield Span(_unescaped(source[done : found.start()]), style)
        done = found.end()
        if found["angled"]:
            yield _angled(found["angled"], names)
        elif found["bare"]:
            yield Span(found[0], "mention", found["bare"])
        else:
            inner = "pre" if found["pre"] else _STYLES[found["marker"]]
            yield from _mrkdwn(found["pre"] or found["marked"], names, inner, verbatim=verbatim)
    if source[done:]:
        yield Span(_unescaped(source[done:]), style)


def _angled(inside: str, names: Mapping[str, str]) -> Span:
    target, _, label = _unescaped(inside).partition("|")
    if target.startswith("!date^"):
        return Span(label)
    if target.startswith("#"):
        return Span("#" + names.get(target[1:], target[1:]), "mention")
    if target.startswith(("@", "!")):
        who = target[1:].removeprefix("subteam^")
        return Span("@" + names.get(who, who), "mention", who)
    return Span(label or target, "link", target)


def _unescaped(text: str) -> str:
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
