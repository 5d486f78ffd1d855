import pytest

from bot.fakes import telegrams as made
from tests.sources.jma.telegrams.towns import NOON, TOWN, read, values


@pytest.mark.parametrize("code", ["52", "53"])
def test_both_codes_for_a_major_warning_read_as_major(code):
    telegram = read(made.tsunami(TOWN, NOON, "warning"), ("<Code>51<", f"<Code>{code}<"))
    assert values(telegram.readings(TOWN), "warning.tsunami") == ["major"]
