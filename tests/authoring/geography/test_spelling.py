import pytest

from bot.authoring.geography.spelling import guess_kana, latin


@pytest.mark.parametrize(
    ("kana", "letters"),
    [
        ("おおさと", "Osato"),
        ("チュウオウ", "Chuo"),
        ("ﾊｯﾁｮｳﾎﾞﾘ", "Hatchobori"),
        ("いのうえ", "Inoue"),
        ("はんだ・さだみつ", "Handa and Sadamitsu"),
        ("中央", ""),
    ],
)
def test_kana_in_latin_letters(kana, letters):
    assert latin(kana) == letters


def test_a_name_is_guessed_whole_or_not_at_all():
    assert (guess_kana("北大井"), guess_kana("第3𠮷区")) == ("きたおおい", "")
