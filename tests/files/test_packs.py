import pytest

from bot.domain.errors import BadInput
from bot.files.packs import load_pack
from tests.authoring.check.town import PACK, write
from tests.running import command


def refusal(folder):
    with pytest.raises(BadInput) as caught:
        load_pack(folder)
    return str(caught.value)


@pytest.mark.parametrize(
    "saved",
    [
        PACK.encode("cp932"),
        PACK.encode("utf-16"),
        PACK.replace("\n", "\r\n").encode("utf-8-sig"),
        PACK.replace(" = ", "\u3000＝\xa0").replace("2.15", "２．１５").encode(),
    ],
    ids=["cp932", "utf-16", "notepad", "typed wide"],
)
def test_a_pack_reads_the_same_however_it_was_saved(tmp_path, saved):
    clean = load_pack(write(tmp_path).parent).model_dump(exclude={"version"})
    (tmp_path / "pack.toml").write_bytes(saved)
    assert load_pack(tmp_path).model_dump(exclude={"version"}) == clean


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("= 2.15", "= 2.15m", "Leave the unit out"),
        (
            "= 2.15",
            '= "2.15m"',
            "gauge[大橋].thresholds.避難判断水位: '2.15m' will not do. Write only the number",
        ),
        ("= 2.15", "= 2,15", "decimal point"),
        ('"避難判断水位" =', "避難判断水位 =", 'a key in Japanese, need "quotes"'),
        ('"試験市"', "「試験市」", 'line 2, column 8). Text needs "straight quotes"'),
        ('"試験市"', '"試験市', '"quotes" at both ends'),
        ('"市長", "副市長"', '"市長"、"副市長"', "with commas"),
        ('code = "3420200"', "code = 3420200", 'Put it in "quotes"'),
        ("[[river]]", "[river]", "double brackets"),
        ("[[district]]", "[district]", "double brackets"),
        ("[[river]]", "[[rivers]]", "Did you mean river?"),
        ("[jma]", "[evening]\ndeadline = 18\n[jma]", "18 is not a time of day"),
        ("[jma]", "[evening]\ndeadline = 18:00\n[jma]", 'Write a time like "18:00"'),
        ("[jma]", 'version = "2"\n[jma]', "is already set by the program"),
        (">= 氾濫危険水位", ">= 氾濫危険推移", "criterion[F4].when"),
    ],
)
def test_a_slip_is_refused_with_its_file_and_its_mend(tmp_path, old, new, said):
    write(tmp_path, (old, new))
    assert said in refusal(tmp_path)
    assert refusal(tmp_path).startswith(str(tmp_path / "pack.toml"))


def test_a_mistake_is_told_under_the_file_that_has_it(tmp_path):
    write(tmp_path)
    (tmp_path / "more.toml").write_text('[[district]]\nname = "島"\nhazard = []', encoding="utf-8")
    assert "more.toml: district[島].hazard: there is no such key. Did you mean hazards?" in refusal(tmp_path)


def test_single_brackets_in_a_second_file_are_not_called_a_repeat(tmp_path):
    write(tmp_path)
    (tmp_path / "rivers.toml").write_text('[river]\nname = "支川"', encoding="utf-8")
    assert "Write [[river]]" in refusal(tmp_path)


def test_a_file_that_notepad_renamed_is_not_silently_left_out(tmp_path):
    write(tmp_path)
    (tmp_path / "surge.toml.txt").write_text("")
    assert "surge.toml.txt: would not be read" in refusal(tmp_path)


def test_the_version_follows_the_pack_and_not_the_config(tmp_path):
    first = load_pack(write(tmp_path).parent).version
    assert load_pack(write(tmp_path, ("C0123456789", "C1")).parent).version == first
    assert load_pack(write(tmp_path, ("2.15", "2.16")).parent).version != first


def test_what_is_not_a_packs_folder_is_refused(tmp_path):
    assert "Did you mean kure?" in refusal("kura")
    assert "has no pack.toml" in refusal(tmp_path)
    assert "Give the folder" in refusal(write(tmp_path))
    assert "cannot be read" in refusal("a" * 300)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "warning.landslide >= 2",
            "warning.landslid >= 2",
            "when: 「warning.landslid」という情報や基準値はありません。「warning.landslide」",
        ),
        ("level = 5", "level = 6", "criterion[F5].level: 「6」は使えません。次から選んでください：3、4、5"),
        ('["landslide"]', '["slide"]', "次から選んでください：'tsunami'、'landslide'"),
        ("latitude = 34.2", "latitude = 132.6", "latitude: 「132.6」は使えません。46.0以下にしてください。"),
        ('"3420200"', '"34202"', "code: 「34202」は使えません。7"),
        ('"51322400"', '"5132"', "8桁のコード"),
        ('id = "F5"', 'id = "F 5"', "空白を入れずに"),
        ('["市長", "副市長", "部長"]', '"市長"', "delegation: 「市長」は使えません。[ ] で囲んだ一覧"),
        ('text = "F5の基準"', "", "criterion[F5].text: 必要な項目がありません。書き足してください。"),
        ('text = "解除"', 'txet = "解除"', "lifting[1番目].txet: この名前の項目はありません。「text」"),
        ("[jma]", '[evening]\nlead = "2時間"\n[jma]', "evening.lead: 「2時間」は時間の長さとして読めません"),
        ("[jma]", "voice = 3\n[jma]", "voice: 「3」は使えません。{ 名前 = 値 }"),
        ('"試験市"', "「試験市」", "2行目の8文字目あたりに、書き方の誤りがあります。文字は「」ではなく"),
    ],
)
def test_a_slip_is_told_in_japanese_with_its_file_its_key_and_its_mend(tmp_path, old, new, said):
    result = command(
        "check",
        "--rules",
        write(tmp_path, (old, new)).parent,
        env={"LANG": "ja_JP.UTF-8", "LC_ALL": None, "LC_MESSAGES": None},
    )
    assert result.exit_code == 2
    assert result.stderr.startswith(f"{tmp_path / 'pack.toml'}: ")
    assert said in result.stderr


def test_a_mistake_keeps_its_path_of_keys_when_it_is_put_under_its_file(tmp_path):
    write(tmp_path, ("level = 5", "level = 6"), ("warning.landslide >= 2", "warning.landslid >= 2"))
    with pytest.raises(BadInput) as caught:
        load_pack(tmp_path)
    assert [(each.where, each.keys) for each in caught.value.mistakes] == [
        ("criterion[F5].level", ("criterion", 2, "level")),
        ("criterion[L4night].when", ("criterion", 5, "when")),
    ]
