import itertools
import os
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


def pytest_collection_modifyitems(items):
    """With CCMRMP_FEW_CASES set, as for the slow sanitized runs, only each test's first and last case run."""
    if os.environ.get("CCMRMP_FEW_CASES"):
        tests = [list(cases) for _, cases in itertools.groupby(items, lambda item: item.nodeid.split("[")[0])]
        items[:] = [case for cases in tests for case in dict.fromkeys((cases[0], cases[-1]))]
