import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def test_the_lock_file_pins_every_dependency_within_its_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (ROOT / "requirements.lock").read_text("utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["pager"]]):
        name = canonicalize_name(wanted.name)
        versions = [pinned.version for pin in pins if pin.name == name for pinned in pin.specifier]
        assert versions and all(map(wanted.specifier.contains, versions)), f"{name}: run `make lock`"
