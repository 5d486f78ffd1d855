import logging
import os
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis.internal.conjecture import providers

# Shrinking a failure through the whole desk takes minutes, so a failing example is shown as it was drawn.
PHASES = (Phase.explicit, Phase.generate)

# Hypothesis mixes in constants from whichever of our modules are loaded, so one seed would give other
# examples after a refactoring or in another selection of tests. It has no public switch for this.
if hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = providers.Constants

# Slack's socket client sends even loopback traffic through a proxy, whatever NO_PROXY says.
for name in list(os.environ):
    if name.lower().endswith("_proxy"):
        del os.environ[name]


def pytest_configure(config):
    """Every run draws the same examples, unless `--hypothesis-seed=N` asks for others."""
    fixed = config.getoption("--hypothesis-seed") is None
    settings.register_profile(
        "seeded", derandomize=fixed, database=None, deadline=None, max_examples=40, phases=PHASES
    )
    settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real telegrams and gauge series, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real JMA and gauge files are not beside the checkout, in ../shared/data")
    return folder


@pytest.fixture(autouse=True)
def _log_levels():
    """A command run in this process may silence the log, which later tests read."""
    levels = {logger: logger.level for logger in map(logging.getLogger, ("bot", "slack_sdk"))}
    yield
    for logger, level in levels.items():
        logger.setLevel(level)
