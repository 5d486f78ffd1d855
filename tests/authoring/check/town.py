"""A constructed pack that passes every check, to be spoilt one line at a time."""

from bot.authoring.check.published import read_publication
from bot.authoring.check.review import review
from bot.authoring.sheet.sheet import sheet
from bot.authoring.sheet.terminal import as_text
from bot.config import load_config
from tests.running import command

PACK = """
name = "試験市"
code = "3420200"
latitude = 34.2
longitude = 132.6
manual = "構成例（令和8年4月）"
delegation = ["市長", "副市長", "部長"]
thresholds = { "雨3" = "120 mm", "雨4" = "150 mm" }
station = [{ name = "役場", kind = "rain", code = "67511" }]

[jma]
office = "340000"
areas = ["3420200"]
grouped = ["340011"]
primary = ["340010"]
seismic = ["592"]
tsunami = ["570"]

[meshes.districts]
"山" = ["51322400"]
"浜" = ["51322401"]

[[district]]
name = "山"
hazards = ["landslide"]

[[district]]
name = "浜"
hazards = ["tsunami"]

[[river]]
name = "本川"
kind = "周知"
forecast_area = "340021000100"
gauge = "大橋"
districts = ["浜"]

[[gauge]]
name = "大橋"
thresholds = { "避難判断水位" = 2.15, "氾濫危険水位" = 2.50 }

[[gauge]]
name = "小橋"
levee_top = 3.29
thresholds = { "観測開始水位" = 1.80, "危険水位" = 2.62 }
"""
_CRITERIA = (
    (
        "F3",
        "flood",
        3,
        "stage >= 避難判断水位 and rising",
        'rivers = ["周知"]\nnotes = ["上昇は実測で見る。"]',
    ),
    ("F4", "flood", 4, "stage >= 氾濫危険水位", 'rivers = ["周知"]'),
    ("F5", "flood", 5, "report.levee >= breach", 'rivers = ["周知"]'),
    ("L3", "landslide", 3, "total(rain_1h, '24h') >= 雨3 or risk.landslide >= 3", ""),
    ("L4", "landslide", 4, "total(rain_1h, '24h') >= 雨4 or risk.landslide >= 4", ""),
    ("L4night", "landslide", 4, "warning.landslide >= 2", 'ask = "今夜は大雨ですか"'),
    ("T", "tsunami", 4, "warning.tsunami >= advisory", 'case = "tsunami_advisory"'),
)
_LIFTINGS = (
    ("flood", "stage < 避難判断水位", 'rivers = ["本川"]'),
    ("landslide", "warning.landslide < 3", ""),
    ("tsunami", "warning.tsunami == none", ""),
)
for name, hazard, level, when, more in _CRITERIA:
    PACK += f'\n[[criterion]]\nid = "{name}"\nhazard = "{hazard}"\nlevel = {level}\nwhen = "{when}"\n'
    PACK += f'text = "{name}の基準"\ncite = "{name}の章"\n{more}\n'
for hazard, when, more in _LIFTINGS:
    PACK += f'\n[[lifting]]\nhazard = "{hazard}"\nwhen = "{when}"\ntext = "解除"\ncite = "9章"\n{more}\n'

NO_FORECAST = 'forecast_area = "340021000100"', ""
NO_FEED = 'name = "県の水位"', 'signals = ["tide"]'
CONFIG = """
[[municipality]]
rules = "."
channel = "C0123456789"
approvers = [
  { user = "U1", title = "市長" },
  { user = "U2", title = "副市長" },
  { user = "U3", title = "部長" },
]

[[municipality.feed]]
name = "県の水位"
url = "https://gauges.example/readings.csv"
"""


def write(folder, *changes, more=""):
    """Each change is the old text and the new, in the pack or the config."""
    texts = {"pack.toml": PACK + more, "config.toml": CONFIG}
    for old, new in changes:
        (name,) = (name for name, text in texts.items() if old in text)
        texts[name] = texts[name].replace(old, new, 1)
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "config.toml"


def run(*arguments, columns=None):
    return command(*arguments, env={"COLUMNS": columns})


def check(folder, *changes, more="", against=()):
    return printed(load_config(write(folder, *changes, more=more)).town(None), against)


def printed(town, against=()):
    """What the command prints, but for the templates, which take a second to try."""
    publications = [read_publication(file) for file in against]
    return "\n".join(as_text(sheet(review(town.rulebook, town, publications), bundled=False), None))


def found(text, grade="FAILED"):
    return [line[9:] for line in text.splitlines() if line.startswith(f"{grade:9}")]


def block(text, name):
    """The lines of one row of the sheet, with single spaces."""
    lines = text.split(f"[ ] {name}\n")[1].split("\n\n")[0].splitlines()
    return [" ".join(line.split()) for line in lines]
