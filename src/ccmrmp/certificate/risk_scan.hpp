#pragma once

#include <cmath>
#include <vector>

#include "ccmrmp/certificate/risk_window.hpp"

namespace ccmrmp {

/// One robot's risk over some steps.
struct RobotRisk {
  double most = 0;           ///< at one step; NaN if any step's is
  double first_contact = 0;  ///< with other bodies, summed over the steps
  int worst_step = 0;

  void raise(double risk, int step) {
    if (risk <= most || std::isnan(most)) return;
    most = risk;
    worst_step = step;
  }
};

struct RiskScan {
  std::vector<RobotRisk> robots;
  std::vector<double> worst_by_step;  ///< from step 0, which is not judged
  std::vector<Contact> contacts;      ///< some of them, the earliest first
};

/// Walks through steps 1 to T. Its cost follows the steps at which bodies are not parked, and its result does
/// not depend on the number of threads. If interrupted, it stops early.
RiskScan scan_risks(const Scene& scene, ThreadPool& pool, const Deadline& deadline);

}  // namespace ccmrmp
