import runpy

import pytest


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
