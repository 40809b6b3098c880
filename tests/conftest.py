import pytest

from ccmrmp_fast import ProblemError, _core


@pytest.fixture(params=["portable", "avx2", "avx512"])
def instruction_set(request):
    before = _core.instruction_set()
    try:
        _core.use_instruction_set(request.param)
    except ProblemError:
        pytest.skip(f"this CPU lacks {request.param}")
    yield request.param
    _core.use_instruction_set(before)
