"""Fixtures, and a last line like that of the Lua specs."""

import itertools
import os
import signal
from pathlib import Path

import pytest

import gff


def pytest_unconfigure(config):
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    passed, failed, errors, skipped = (
        len(stats.get(name, ())) for name in ("passed", "failed", "error", "skipped")
    )
    print(
        f"{passed} passed, {failed + errors} failed" + (f", {skipped} skipped" if skipped else "")
    )


@pytest.fixture(scope="session")
def ptd():
    return gff.wef(kappa=2, name="pTD")


@pytest.fixture(scope="session")
def few():
    """The first 400 bundled jets."""
    return gff.jets(list(itertools.islice(gff.sample(100), 400)), mu=100)


@pytest.fixture(scope="session")
def low(ptd, few):
    return ptd.extract(few, bins=20, range=(0, 1))


@pytest.fixture(scope="session")
def real_file():
    """Gives the path of one of other people's columnar files."""

    def find(name):
        path = Path(os.environ.get("GFF_TEST_DATA", "/nonexistent"), "formats/columnar", name)
        return path if path.exists() else pytest.skip(f"GFF_TEST_DATA does not hold {name}")

    return find


@pytest.fixture(autouse=True, scope="session")
def hears_ctrl_c():
    """A job that a shell puts in the background inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
