// Proves a plan for clipped or wheeled robots by running its true closed loop, and bounding the chance of
// each failure from its count (Clopper and Pearson 1934; for robot policies, Vincent, Feldman and Schwager
// 2024).
#pragma once

#include "ccmrmp/belief/schedule.hpp"
#include "ccmrmp/certificate/certificate.hpp"

namespace ccmrmp {

/// Fills in the figures and covariances of `certificate`, and leaves comparing them with the budgets to the
/// caller. If they cannot be had, it adds a fault instead and returns false.
bool bound_by_runs(const Schedule& schedule, const ObstacleIndex& index, const ProofOptions& options,
                   ThreadPool& pool, const Deadline& deadline, Certificate& certificate);

}  // namespace ccmrmp
