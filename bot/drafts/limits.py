"""What an outlet will carry, whoever wrote the text."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from bot.domain.hazards import Hazard
from bot.domain.pack.voice import Voice
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.outlets import Medium, Outlet
from bot.drafts.characters import dependent

LONGEST_SPEECH = 360
"""Characters in 90 seconds of radio."""

_POST = 280
_POSTED_LINK = 23
# X counts these once, and all else twice: twitter-text, configuration 3.
_LIGHT = re.compile("[\u0000-\u10ff\u2000-\u200d\u2010-\u201f\u2032-\u2037]")
_URL = re.compile(r"https?://[!-~]+")
_ADDRESS = re.compile(r"https?:|mailto|\w@\w|[a-z0-9]\.[a-z]{2,}", re.IGNORECASE | re.ASCII)
_PHONE = re.compile(r"\d{9,}|\d{2,4}[-‐−–ー)]\d{4}|0\d{1,4}([-‐−–ー .])\d{1,4}\1\d{3,4}|#\d{4}")
_ABOLISHED = re.compile(
    r"避難勧告|避難準備(?=情報|・|」|を発令)|高齢者等避難開始|避難指示\(緊急\)|災害発生情報"
)
_LEVEL = re.compile(r"(レベル|level) ?\d", re.IGNORECASE)
_BLANK = re.compile(r"[○〇◯△]{2}")
_SPOKEN_PER_SECOND = 4  # Slowly, since loudspeakers echo.


@dataclass(frozen=True, slots=True)
class Limits:
    voice: Voice
    broadcast: Broadcast
    outlet: Outlet
    beside: int = 0
    """The length of a 緊急速報メール's title when this is its body, and the other way round."""

    @property
    def room(self) -> int | None:
        shared = self.voice.mobile_limit - self.beside
        return {
            Medium.SPEECH: LONGEST_SPEECH,
            Medium.PHONE_TITLE: min(self.voice.mobile_title_limit, shared),
            Medium.PHONE_BODY: shared,
            Medium.POST: _POST,
        }.get(self._medium)

    @property
    def _medium(self) -> Medium:
        return self.outlet.traits.medium

    def length(self, text: str) -> int:
        if self._medium is not Medium.POST:
            return len(text)
        text = _URL.sub("x" * _POSTED_LINK, unicodedata.normalize("NFC", text))
        return len(text) + len(_LIGHT.sub("", text))

    def fits(self, text: str) -> bool:
        room = self.room
        return room is None or self.length(text) <= room

    def measure(self, parts: Sequence[str]) -> tuple[str, ...]:
        """How long it is, in the outlet's own terms."""
        longest = max(map(self.length, parts))
        most = "最も長いもので" if len(parts) > 1 else ""
        match self._medium:
            case Medium.SPEECH:
                seconds = f"読み上げ 約{math.ceil(longest / _SPOKEN_PER_SECOND / 5) * 5}秒"
                return (seconds if longest <= LONGEST_SPEECH else f"{seconds}（目安の90秒を超えています）",)
            case Medium.PHONE_TITLE:
                return (f"{longest}字／上限{self.voice.mobile_title_limit}字",)
            case Medium.PHONE_BODY:
                return (f"件名と合わせて{most}{longest + self.beside}字／上限{self.voice.mobile_limit}字",)
            case Medium.POST:
                return (f"Xの数え方で{most}{longest}／上限{_POST}",)
        return ()

    def broken_by(self, text: str) -> Iterator[str]:
        """Why this message cannot be sent."""
        if not text.strip():
            yield "文面が空です。"
        # A loudspeaker will carry any length, so staff may choose to speak for longer.
        if not self.fits(text) and not self.outlet.traits.spoken:
            yield f"長すぎます（{self._excess(text)}）。"
        if self._medium is Medium.PHONE_TITLE and "\n" in text:
            yield "件名は1行にしてください。"
        if self.broadcast.lead.drill and any(
            line.strip() and "訓練" not in line for line in text.splitlines()
        ):
            yield "訓練の文面は、すべての行に「訓練」と入れてください。"
        yield from self.forbidden_in(text)

    def forbidden_in(self, text: str) -> Iterator[str]:
        narrow = unicodedata.normalize("NFKC", text)
        if found := _ABOLISHED.search(narrow):
            yield f"「{found[0]}」は廃止された名称です。"
        if found := _BLANK.search(narrow):
            yield f"「{found[0]}」が埋まっていません。"
        if self.broadcast.lead.threat.hazard is Hazard.TSUNAMI and _LEVEL.search(narrow):
            yield "津波の避難指示には警戒レベルを付けません。"
        if self.outlet.traits.mobile:
            if _ADDRESS.search(narrow):
                yield "緊急速報メールにURLやメールアドレスは入れられません。"
            if _PHONE.search(narrow):
                yield "緊急速報メールに電話番号は入れられません。"
            if odd := dependent(text):
                shown = "、".join(each if each.isprintable() else f"U+{ord(each):04X}" for each in odd[:10])
                yield f"緊急速報メールに機種依存文字（{shown}）は使えません。"

    def _excess(self, text: str) -> str:
        if self._medium is Medium.PHONE_TITLE and len(text) <= self.voice.mobile_title_limit:
            return f"本文と合わせて{len(text) + self.beside}字／上限{self.voice.mobile_limit}字"
        return self.measure([text])[0]
