import pytest

from bot.authoring.workbook.converting import save_workbook
from tests.authoring.workbook.test_converting import EVERY_KEY
from tests.files.workbook.editing import Editor


@pytest.fixture(scope="session")
def untouched(tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "book.xlsx"
    save_workbook(EVERY_KEY, path)
    return path


@pytest.fixture
def excel(untouched, tmp_path):
    return Editor(untouched, tmp_path / "基準.xlsx")
