// The order of passage that a sequence of moves implies (the temporal plan graph of Hönig et al. 2016). Each
// constraint points to an earlier move of the sequence, so robots that keep to them cannot deadlock.
#pragma once

#include <vector>

#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/crowd/move_sequence.hpp"

namespace ccmrmp {

/// A robot may not go past `at` before `robot` has got to `until`; both are distances along their paths.
struct Precedence {
  static constexpr int kTraffic = -1;  ///< for `robot`; then `until` is a step

  double at;
  int robot;
  double until;
};

/// By robot, in order along its path. Robots give way to all traffic that ever comes by. Throws OffRoadmap
/// for one whose start is in traffic's way, or OutOfTime.
std::vector<std::vector<Precedence>> list_precedences(const MoveSequence& sequence,
                                                      std::span<const Traffic> traffic, ThreadPool& pool,
                                                      const Deadline& deadline);

/// The distance between centres at which a robot's risk from this traffic is within the reserve of its
/// budget.
double traffic_reach(const Traffic& traffic, const SizeClasses& sizes, int size);

}  // namespace ccmrmp
