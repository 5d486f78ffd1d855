"""What is said of a pack, with its mentions of TOML put in the workbook's words."""

import re

from bot.files.workbook.case_parts import OUTCOMES, write_outcome

_IN_A_WORKBOOK = {
    r"必要な項目がありません。書き足してください。": "空欄です。入力してください。",
    r"stage\[水位計の名前\] のように指定して": "この条件の「場所」で水位計を選んで",
    r"(..計)（\[\[station\]\].*?）を足して": r"シート「雨量計・潮位計」に\1を足して",
    r"区間（\[\[river\.section\]\]）": "「区間の水位計」と「区間の地区」の欄",
    r"values か unit の一方": "「選択肢」か「数値の単位」の一方",
    r"^\w+ は(\S+)に使えません。津波の基準では.*": (
        r"この文案の種類は\1に使えません。"
        "津波の基準では「津波警報」などを、ほかの基準では津波以外のものを選んでください。"
    ),
    r"[\w.]+（(.+?)）は \w+\(\) に使えません": r"「\1」には、この「見方」を使えません",
    r"held\(\) には、この条件を入れられません。.*": (
        "「続いている」には、以上、を超える、以下、未満のどれかを選んでください。"
    ),
    r"rain_10m か rain_1h を入れて": "雨量に使って",
    r"stage か tide を入れて": "水位か潮位に使って",
    r"(予測や見通し|職員の報告|観測値か警報等)を入れて": r"\1に使って",
    r"には、「(.*?)」という情報や基準値はありません。.*": (
        r"には、「\1」がありません。シート「水位計」か「基準値」に足すか、この基準の「河川」から外してください。"
    ),
    "national_default を消して": "シート「市町村」の「国の例のまま」を「いいえ」にして",
    r"解除の基準（\[\[lifting\]\]）を": "シート「解除基準」に行を",
    r"warning\.flood を warning\.gauge（(.*?)）": r"「情報」を「\1」",
    r"\[voice\] ": "シート「文案の設定」",
    r"\[\[prompt\]\] ": "シート「お知らせ」",
    r"パックのフォルダーの cases/\*\.toml ": "シート「試験」",
    r'（(?!approvers)"?[a-z][a-z_.]*"?）': "",  # A pack's key, behind its Japanese.
    r'"([^"]*)"': r"\1",
}
_OUTCOME = re.compile(rf"(?<=[「：])(?:{'|'.join(OUTCOMES)}) [^」]+")


def reworded(text: str) -> str:
    text = _OUTCOME.sub(lambda found: _outcome(found[0]), text)
    for pattern, replacement in _IN_A_WORKBOOK.items():
        text = re.sub(pattern, replacement, text)
    return text


def _outcome(text: str) -> str:
    try:
        return " ".join(map(str, write_outcome(text).values()))
    except (LookupError, ValueError):  # Some other text that begins alike.
        return text
