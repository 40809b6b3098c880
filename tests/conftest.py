import signal

import pytest

from instruction_sets import SETS, running_on


@pytest.fixture(params=SETS)
def instruction_set(request):
    with running_on(request.param) as name:
        yield name


@pytest.fixture(scope="session", autouse=True)
def heed_ctrl_c():
    """A shell's background job ignores it, and so would the processes that tests start."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
