"""The tables of Japan's places that lie beside the bundled packs."""

import csv

from bot.files.packs import BUNDLED


def bundled_rows(file: str) -> list[dict[str, str]]:
    lines = (BUNDLED / file).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
