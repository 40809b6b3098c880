import pytest

from instruction_sets import SETS, running_on


@pytest.fixture(params=SETS)
def instruction_set(request):
    with running_on(request.param) as name:
        yield name
