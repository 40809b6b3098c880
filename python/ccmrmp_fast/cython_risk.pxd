# Bounds on the probability that a normal vector in `dim` = 2 or 3 dimensions lies within `radius` of the
# origin. They are thread-safe and need no GIL. Bad input gives NaN. See docs/embedding-native.md.

# The covariance is `variance` times the identity. At most 1% + 1e-12 too high.
cdef double round_ball_upper(double distance_squared, double variance, double radius, int dim) noexcept nogil

# The same for `count` cases, on vector instructions. `out` may not overlap the inputs.
cdef void round_ball_upper_many(const double* distance_squared, const double* variance, const double* radius,
                                Py_ssize_t count, int dim, double* out) noexcept nogil

# Any covariance: `offset` points to `dim` numbers, and `covariance` to `dim` rows of them.
cdef double ball_upper(const double* offset, const double* covariance, double radius, int dim) noexcept nogil
cdef double ball_lower(const double* offset, const double* covariance, double radius, int dim) noexcept nogil
