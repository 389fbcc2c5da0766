import functools

import pytest
from hypothesis import HealthCheck, settings

from epiparity._kit.locations import data_file, without_data
from rparity import RFunction
from rparity._checks import recording
from rparity._checks.base import spec_of
from rparity._engine.settings import Settings
from rparity._r.session import session
from rparity._supervision.journal import Watcher

settings.register_profile(
    "seeded", derandomize=True, max_examples=50, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "r_package(name): needs one that set-up does not install")
    config.addinivalue_line("markers", "slow: slow by nature, and so left to `make test-slow`")


def pytest_runtest_setup(item):
    for (name,) in (marker.args for marker in item.iter_markers("r_package")):
        if not _r_has(name):
            pytest.skip(f"the R package {name} is not installed (Debian: r-cran-{name.lower()})")


@functools.cache
def _r_has(package):
    """Without R itself this raises, since that is a failure and no reason to skip."""
    return RFunction("base::system.file")(package=package) != ""


@pytest.fixture(scope="session")
def data():
    """The folder of real data; tests that need it are skipped, saying why, when it is absent."""
    if reason := without_data():
        pytest.skip(reason)
    return data_file(".")


@pytest.fixture
def record():
    """Records a check in a folder, as `rparity record` does."""

    def store(check, folder, **options):
        return recording.record(
            spec_of(check), Settings(record=folder, **options), Watcher()
        ).result

    return store


@pytest.fixture(scope="module", autouse=True)
def _forget_packages():
    """Or each new R of a later test would first load those that an earlier test needed."""
    yield
    session._preload.clear()


@pytest.fixture(autouse=True)
def _own_counterexamples(tmp_path, monkeypatch):
    """A counterexample found by one test must not be tried first by another."""
    monkeypatch.setenv("RPARITY_HOME", str(tmp_path / ".rparity"))
