from pathlib import Path

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import ipmviz.methods.solving  # noqa: F401  (loads the BLAS that is limited below)

pytest_plugins = ["tests.browser.fixtures"]

SHARED_PROBLEMS = Path(__file__).resolve().parents[2] / "shared" / "problems"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
threadpool_limits(1)  # the matrices are small, and the tests already run side by side


@pytest.fixture(scope="session")
def shared_problems():
    """The folder of public test problems, which is kept beside the project and not in it."""
    if not SHARED_PROBLEMS.is_dir():
        pytest.skip("the public test problems are not at ../shared/problems")
    return SHARED_PROBLEMS
