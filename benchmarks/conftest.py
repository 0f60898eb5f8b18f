import pytest

from .baseline import Baseline

ROWS = pytest.StashKey[list]()


@pytest.fixture(scope="session")
def baseline(tmp_path_factory):
    return Baseline(tmp_path_factory.mktemp("baseline"))


@pytest.fixture
def ratios(request):
    return request.config.stash.setdefault(ROWS, [])


def pytest_terminal_summary(terminalreporter, config):
    heading = ("What is timed", "Lightpaths", "Baseline, ms", "ringfast, ms", "Ratio")
    for row in (heading, ["---"] * len(heading), *config.stash.get(ROWS, [])):
        terminalreporter.write_line("| " + " | ".join(row) + " |")
