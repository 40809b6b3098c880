#pragma once

namespace ccmrmp {

/// The one-sided upper bound of Clopper and Pearson (1934), rounded up: the chance of a failure at which
/// `failures` or fewer in `runs` independent runs have probability `doubt`. `doubt` is the significance level
/// α, and must be below a half.
double clopper_pearson_upper(int failures, int runs, double doubt);

}  // namespace ccmrmp
