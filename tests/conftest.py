import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Where these tests run on GitHub, `check` must not write in that job's summary.
os.environ.pop("GITHUB_STEP_SUMMARY", None)


@pytest.fixture(scope="session")
def real_data():
    """The folder of public timetables that MAXRAIL_DATA names."""
    folder = os.environ.get("MAXRAIL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("MAXRAIL_DATA does not name a folder of real timetables")
    return Path(folder).resolve()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MAXRAIL_NETWORK", raising=False)
    return tmp_path
