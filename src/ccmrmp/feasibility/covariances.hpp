// What is known of a robot's position covariance before there is a plan.
#pragma once

#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"

namespace ccmrmp {

bool is_blind(const Robot& robot);
/// Whether a plan can give robots links.
bool has_links(const Problem& problem);
/// Whether its covariance depends on nothing but the step and its gain: it has a fix at every step, and no
/// links.
bool has_fixed_covariances(const Problem& problem, const Robot& robot);
/// The words that a claim about those covariances needs, since a plan may choose a gain that is not given.
const char* gain_assumption(const Robot& robot);

/// The covariance at steps 0 to `last`, or until it settles, with the model's gain and a fix at every step.
std::vector<Spread> covariances_until(const LinearModel& model, int last);

/// A covariance that stands for those of some consecutive steps. It is at most each of them, and within a few
/// percent of it.
struct CovariancePhase {
  Spread spread;
  int last_step;
};

/// The phases from step `from` to the end of the longest plan, likewise. Empty if time runs out, or they are
/// too many.
std::vector<CovariancePhase> covariance_phases(const LinearModel& model, int from, const Deadline& deadline);

/// At most the covariance at step `from` and at any later one, whatever the gain, the fixes and the links.
Spread covariance_floor(const Problem& problem, const Robot& robot, int from);

}  // namespace ccmrmp
