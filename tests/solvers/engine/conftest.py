import pytest

from scnd_desk.solvers.startup import warm_up


@pytest.fixture(scope="session", autouse=True)
def kernels():
    warm_up()
