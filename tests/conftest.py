"""Settings and fixtures for all tests. The hypothesis profiles are seeded, so runs repeat.

`pytest --hypothesis-profile=long` tries twenty times as many examples as the default.
"""

import gc
import multiprocessing
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.pop("GITHUB_ACTIONS", None)  # or each false claim of a test would be annotated
gc.set_threshold(2_000_000)  # the caches of the kernel and the oracle make each collection slow

settings.register_profile(
    "quick",
    max_examples=30,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=600)
settings.load_profile("quick")


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    """Runs a test with each way of starting workers, also in the commands that it starts."""
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {request.param}")
    monkeypatch.setenv("CERTIFY_START_METHOD", request.param)
