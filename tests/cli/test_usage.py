import pytest

from tests.running import command

JAPANESE = {"LANG": "ja_JP.UTF-8", "LC_ALL": None, "LC_MESSAGES": None}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("init 松本市", "FOLDER の指定がありません"),
        ("init 松本市 a --fech", "--fech というオプションはありません。--fetch"),
        ("init 松本市 a --data", "--data の後に値が必要です"),
        ("init 松本市 a --fetch=yes", "--fetch には値を付けません"),
        ("init 長野県 松本市 a", "余分な指定があります（a）"),
        ("init 松本市 a --lang fr", "--lang は次から選んでください：en、ja"),
        ("import shelters a.csv", "--rules の指定がありません"),
        ("inti", "inti というコマンドはありません"),
    ],
)
def test_a_mistake_in_the_command_line_is_told_in_japanese(line, said):
    result = command(*line.split(), env=JAPANESE)
    assert result.exit_code == 2
    assert said in result.stderr


def test_lang_counts_even_after_the_word_that_ends_the_parsing():
    assert "使い方：hinan init" in command("init", "--help", "--lang", "ja").stdout
    assert "使い方：hinan init" in command("init", "--fech", "--lang=ja").stderr


def test_in_english_click_speaks_for_itself():
    assert "Missing argument 'FOLDER'" in command("--lang", "en", "init", "松本市", env=JAPANESE).stderr


@pytest.mark.parametrize("name", ["init", "import districts", "import meshes", "import shelters"])
def test_the_japanese_help_explains_every_option_that_the_english_one_has(name):
    english, japanese = (
        command("--lang", language, *name.split(), "--help").stdout.splitlines() for language in ("en", "ja")
    )
    explained = {line.split()[0]: japanese[at + 1] for at, line in enumerate(japanese) if line[:4] == "  --"}
    assert {*explained, "--help"} == {line.split()[0] for line in english if line[:4] == "  --"}
    assert all(text.endswith("。") for text in explained.values())
