# cython: language_level=3
"""The risk kernels for other people's loops.

`cimport` gives C functions that need no GIL; `import` gives NumPy ufuncs of the same names. Bad input gives NaN.
"""

cimport numpy as cnp
from numpy cimport npy_intp

cdef extern from "<cfenv>" namespace "std" nogil:
    int feclearexcept(int)

cdef extern from "<cfenv>":
    const int FE_ALL_EXCEPT

cdef extern from "numpy/ufuncobject.h":
    ctypedef void (*Loop "PyUFuncGenericFunction")(char**, const npy_intp*, const npy_intp*, void*) noexcept nogil
    object PyUFunc_FromFuncAndDataAndSignature(Loop*, void**, char*, int, int, int, int, const char*, const char*,
                                               int, const char*)

cdef extern from "ccmrmp/simd/dispatch.hpp":
    void choose_instruction_set "ccmrmp::simd::active"() except +

cdef extern from "cython_risk.hpp" namespace "ccmrmp::bindings" nogil:
    double checked_round_ball(double, double, double, int)
    void checked_round_balls(const double*, const double*, const double*, Py_ssize_t, Py_ssize_t, double*)
    double checked_ball(const double*, const double*, double, int, bint)

__all__ = ["ball_lower", "ball_upper", "round_ball_upper"]

cnp.import_array()
cnp.import_ufunc()
choose_instruction_set()  # a bad CCMRMP_SIMD raises here, since the kernels cannot


cdef double round_ball_upper(double distance_squared, double variance, double radius, int dim) noexcept nogil:
    return checked_round_ball(distance_squared, variance, radius, dim)


cdef void round_ball_upper_many(const double* distance_squared, const double* variance, const double* radius,
                                Py_ssize_t count, int dim, double* out) noexcept nogil:
    checked_round_balls(distance_squared, variance, radius, count, dim, out)


cdef double ball_upper(const double* offset, const double* covariance, double radius, int dim) noexcept nogil:
    return checked_ball(offset, covariance, radius, dim, True)


cdef double ball_lower(const double* offset, const double* covariance, double radius, int dim) noexcept nogil:
    return checked_ball(offset, covariance, radius, dim, False)


cdef enum:
    CHUNK = 256

cdef inline double* number(char* data, npy_intp offset) noexcept nogil:
    return <double*>(data + offset)


cdef inline cnp.int64_t whole(char* data, npy_intp offset) noexcept nogil:
    return (<cnp.int64_t*>(data + offset))[0]


cdef void round_loop(char** args, const npy_intp* sizes, const npy_intp* steps, void* unused) noexcept nogil:
    """Gathers runs of cases with one `dim` for the vector kernel."""
    cdef double chunk[4][CHUNK]
    cdef npy_intp first = 0, count, i
    cdef cnp.int64_t dim
    while first < sizes[0]:
        dim, count = whole(args[3], first * steps[3]), 0
        while count < CHUNK and first + count < sizes[0] and whole(args[3], (first + count) * steps[3]) == dim:
            for i in range(3):
                chunk[i][count] = number(args[i], (first + count) * steps[i])[0]
            count += 1
        checked_round_balls(chunk[0], chunk[1], chunk[2], count, dim, chunk[3])
        for i in range(count):
            number(args[4], (first + i) * steps[4])[0] = chunk[3][i]
        first += count
    feclearexcept(FE_ALL_EXCEPT)  # the kernels divide by a zero variance on purpose; NumPy would warn


cdef void general_loop(char** args, const npy_intp* sizes, const npy_intp* steps, void* upper) noexcept nogil:
    cdef double offset[3]
    cdef double covariance[9]
    cdef int dim = <int>sizes[1] if sizes[1] <= 3 else 0
    cdef npy_intp case, i, j
    for case in range(sizes[0]):
        for i in range(dim):
            offset[i] = number(args[0], case * steps[0] + i * steps[4])[0]
            for j in range(dim):
                covariance[i * dim + j] = number(args[1], case * steps[1] + i * steps[5] + j * steps[6])[0]
        number(args[3], case * steps[3])[0] = checked_ball(
            offset, covariance, number(args[2], case * steps[2])[0], dim, upper != NULL
        )
    feclearexcept(FE_ALL_EXCEPT)


ctypedef void* LoopData

# NumPy keeps pointers to these.
cdef Loop[2] loops = [round_loop, general_loop]
cdef LoopData[2] loop_data = [NULL, <void*>loops]  # any pointer but NULL asks for the upper bound
cdef char[5] round_types = [cnp.NPY_DOUBLE, cnp.NPY_DOUBLE, cnp.NPY_DOUBLE, cnp.NPY_INT64, cnp.NPY_DOUBLE]
cdef char[4] general_types = [cnp.NPY_DOUBLE, cnp.NPY_DOUBLE, cnp.NPY_DOUBLE, cnp.NPY_DOUBLE]


cdef publish(const char* name, const char* doc, Loop* loop, void** data, char* types, int inputs, const char* axes):
    globals()[name.decode("ascii")] = PyUFunc_FromFuncAndDataAndSignature(
        loop, data, types, 1, inputs, 1, cnp.PyUFunc_None, name, doc, 0, axes
    )


publish(
    "round_ball_upper",
    "Of (distance_squared, variance, radius, dim): at least the probability that a normal vector with the\n"
    "covariance variance * I lies within radius of the origin, by at most 1% + 1e-12.",
    &loops[0], &loop_data[0], round_types, 4, NULL,
)
publish(
    "ball_upper",
    "Of (offset, covariance, radius): at least the probability that N(offset, covariance) lies within radius of 0.",
    &loops[1], &loop_data[1], general_types, 3, "(d),(d,d),()->()",
)
publish(
    "ball_lower",
    "Of (offset, covariance, radius): at most the probability that N(offset, covariance) lies within radius of 0.",
    &loops[1], &loop_data[0], general_types, 3, "(d),(d,d),()->()",
)
