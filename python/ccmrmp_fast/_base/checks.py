"""Turns what a user gave into clean numbers, arrays and text, or says what is wrong with it."""

from __future__ import annotations

import numbers
import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._core import ProblemError
from . import limits

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
T = TypeVar("T")


def shown(value: object) -> str:
    """A short form of any value, for a message."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist() if value.size <= 64 else f"an array of shape {value.shape}"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge integer"
    brief = reprlib.Repr()
    brief.maxstring, brief.maxother, brief.maxlevel = 80, 60, 3
    try:
        return brief.repr(value)
    except ValueError:  # holds an integer with more digits than Python prints
        return f"a {type(value).__name__}"


def refusal(what: str, value: object, rule: str) -> ProblemError:
    return ProblemError(f"{what} is {shown(value)}, but must be {rule}")


@contextmanager
def place(where: object) -> Iterator[None]:
    """Puts `where` before the message of any ProblemError raised inside."""
    try:
        yield
    except ProblemError as error:
        raise ProblemError(f"{where}: {error}") from None


def number(what: str, value: object) -> float:
    if type(value) is not float:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise refusal(what, value, "a number")
    if not abs(value) <= limits.MAGNITUDE:  # type: ignore[operator]
        raise refusal(what, value, f"finite, and at most {limits.MAGNITUDE:g} in size")
    return float(value)


def non_negative(what: str, value: object) -> float:
    result = number(what, value)
    if result < 0:
        raise refusal(what, value, "0 or more")
    return result


def positive(what: str, value: object) -> float:
    result = number(what, value)
    if result < limits.SMALLEST:
        raise refusal(what, value, "positive" if result <= 0 else f"at least {limits.SMALLEST:g}")
    return result


def probability(what: str, value: object) -> float:
    result = number(what, value)
    if not 0 < result < 1:
        raise refusal(what, value, "above 0 and below 1")
    return result


def integer(what: str, value: object, low: int, high: int) -> int:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not low <= value <= high:
        raise refusal(what, value, f"a whole number from {low:,} to {high:,}")
    return int(value)


def flag(what: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise refusal(what, value, "true or false")
    return bool(value)


def label(what: str, value: object) -> str:
    """A name: any printable text. Accents are composed, since macOS often saves them apart."""
    if not isinstance(value, str) or not 0 < len(value) <= limits.NAME_LENGTH:
        raise refusal(what, value, f"text of 1 to {limits.NAME_LENGTH} characters")
    if not value.isprintable() and any(
        c < " " or "\ud800" <= c <= "\udfff" or c in "\ufffe\uffff" for c in value
    ):
        raise refusal(what, value, "free of control characters")
    return unicodedata.normalize("NFC", str(value))


def suggestion(word: object, known: Collection[str]) -> str:
    """The end of a message about an unknown word."""
    import difflib  # slow to load

    lowered = {option.lower(): option for option in known}
    nearest = difflib.get_close_matches(word.lower()[:80], lowered, n=1) if isinstance(word, str) else []
    return f"did you mean {lowered[nearest[0]]!r}?" if nearest else f"use one of {', '.join(known)}"


def choice(what: str, value: object, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ProblemError(f"{what} {shown(value)} is unknown; {suggestion(value, known)}")
    return str(value)


def instance(what: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise refusal(what, value, f"a {kind.__name__}")
    return value


def items(what: str, value: object, limit: int) -> tuple[Any, ...]:
    """The entries of a list or any other iterable, of which there may be `limit`."""
    if (
        isinstance(value, str | bytes | Mapping)
        or not isinstance(value, Iterable)
        or getattr(value, "ndim", 1) == 0
    ):
        raise refusal(what, value, "a list")
    result = tuple(entry for entry, _ in zip(value, range(limit + 1), strict=False))
    if len(result) > limit:
        raise ProblemError(f"{what} has more than {limit:,} entries, which is the limit")
    return result


def numeric(what: str, value: object, rule: str, kinds: str = "iuf") -> NDArray[Any]:
    """`value` as a rectangular array whose type is one of NumPy's `kinds`. It is not copied."""
    try:
        result = np.asarray(value)
    except (ValueError, TypeError, OverflowError):
        raise refusal(what, value, f"{rule}, with rows of equal length") from None
    if result.dtype.kind not in kinds:
        raise refusal(what, value, rule)
    if isinstance(value, np.ndarray) and type(value) is not np.ndarray and np.ma.is_masked(value):
        raise ProblemError(f"{what} is a masked array; say what the masked entries are with .filled()")
    return result


def frozen(values: NDArray[Any], dtype: type[np.generic]) -> NDArray[Any]:
    """A read-only, contiguous copy. An array that is one already is shared."""
    flags = values.flags
    if flags.writeable or not flags.owndata or not flags.c_contiguous or values.dtype != dtype:
        values = np.array(values, dtype=dtype, order="C")
        values.flags.writeable = False
    return values


def array(what: str, value: object, *ranks: int) -> Floats:
    """A read-only array of finite numbers, not empty, that has one of these numbers of axes."""
    rule = " or ".join(("a number", "a list of numbers", "a matrix", "a list of matrices")[r] for r in ranks)
    result = numeric(what, value, rule)
    if result.ndim not in ranks or result.size == 0:
        raise refusal(what, value, rule)
    if isinstance(value, list | tuple) and result.ndim == 1 and bool in map(type, value):
        raise refusal(what, value, rule)
    few = result.size <= 16  # then Python is the quicker, which a fleet of 10,000 notices
    extremes = result.ravel().tolist() if few else (float(result.min()), float(result.max()))
    if not all(abs(entry) <= limits.MAGNITUDE for entry in extremes):
        raise refusal(what, value, f"finite, and at most {limits.MAGNITUDE:g} in size")
    return frozen(result, np.float64)


def point(what: str, value: object, sizes: tuple[int, ...] = (2, 3)) -> Floats:
    result = array(what, value, 1)
    if len(result) not in sizes:
        raise refusal(what, value, f"{' or '.join(map(str, sizes))} numbers")
    return result
