import runpy

import pytest

from rparity._r.session import session


@pytest.fixture(scope="module", autouse=True)
def _forget_packages():
    """Or each new R of a later test would first load Matrix, which takes longer than its start."""
    yield
    session._preload.clear()


@pytest.fixture
def loaded(suite, tmp_path):
    """Writes a suite, and gives what it defines."""
    return lambda code: runpy.run_path(tmp_path / suite(code))


@pytest.fixture
def recorded(tmp_path, record):
    """Records three examples of each check with the R that is running, and gives the folder."""

    def run(*checks):
        for check in checks:
            record(check, tmp_path / "recordings", examples=3)
        assert len(list((tmp_path / "recordings").iterdir())) == len(checks)
        return tmp_path / "recordings"

    return run
