#include "ccmrmp/crowd/precedence.hpp"

#include <algorithm>
#include <optional>

#include "ccmrmp/geometry/box_grid.hpp"
#include "ccmrmp/risk/normal.hpp"

namespace ccmrmp {
namespace {

using SequencedMove = MoveSequence::Move;

/// The share of the way from `from` to `to` up to which a point is at least `reach` from the other segment;
/// none if it is so all the way. Each step is no longer than the distance to spare.
std::optional<double> clear_until(const Vec3& from, const Vec3& to, const Vec3& other_from,
                                  const Vec3& other_to, double reach) {
  const double length = (to - from).norm();
  for (double done = 0;;) {
    const Vec3 point = length > 0 ? Vec3(from + done / length * (to - from)) : from;
    const double spare = nearest_on_segment(other_from - point, other_to - point).norm() - reach;
    if (spare < 0.02 * reach) return length > 0 ? done / length : 0;
    done += spare;
    if (done >= length) return std::nullopt;
  }
}

/// The steps of all traffic, by place.
class TrafficSteps {
 public:
  TrafficSteps(std::span<const Traffic> traffic, const SizeClasses& sizes) : traffic_(traffic) {
    for (int other = 0; other < std::ssize(traffic); ++other) {
      const std::vector<Vec3>& positions = traffic[other].positions;
      std::array<double, SizeClasses::kMost>& reaches = reaches_.emplace_back();
      for (int size = 0; size < sizes.count(); ++size)
        reaches.at(size) = traffic_reach(traffic[other], sizes, size);
      for (int step = 1; step < std::ssize(positions); ++step) {
        const Vec3 &from = positions[step - 1], &to = positions[step];
        if (from == to) continue;  // the next move covers it, and where it ends it is an obstacle
        boxes_.push_back(
            Extent{from.cwiseMin(to), from.cwiseMax(to)}.grown(1.03 * std::ranges::max(reaches)));
        steps_.emplace_back(other, step);
      }
    }
    grid_.build(boxes_);
  }

  /// Calls visit(share of the move that is clear, step) for each step of traffic that comes within reach.
  template <class Visit>
  void for_each_meeting(const SequencedMove& move, int size, const Visit& visit) const {
    grid_.for_each_meeting({move.from.cwiseMin(move.to), move.from.cwiseMax(move.to)}, [&](int box) {
      const auto [other, step] = steps_[box];
      const std::vector<Vec3>& positions = traffic_[other].positions;
      if (const auto share =
              clear_until(move.from, move.to, positions[step - 1], positions[step], reaches_[other].at(size)))
        visit(*share, step);
    });
  }

 private:
  std::span<const Traffic> traffic_;
  std::vector<std::array<double, SizeClasses::kMost>> reaches_;
  std::vector<Extent> boxes_;
  std::vector<std::pair<int, int>> steps_;
  BoxGrid grid_;
};

/// `ends` are the distances along each robot's path at which its moves end.
std::vector<Precedence> precedences_of(int robot, const MoveSequence& sequence,
                                       const std::vector<std::vector<double>>& ends,
                                       const TrafficSteps& traffic) {
  const SizeClasses& sizes = sequence.instance().sizes();
  const std::vector<SequencedMove>& moves = sequence.moves(robot);
  traffic.for_each_meeting(moves[0], sizes.of(robot), [&](double /*share*/, int /*step*/) {
    throw OffRoadmap(robot, "starts in the way of traffic");
  });
  const auto along = [&](int of, int move, double share) {
    return ends[of][move - 1] + share * (ends[of][move] - ends[of][move - 1]);
  };
  std::vector<Precedence> found;
  std::vector<double> awaited(ends.size(), -1);  // by robot: how far it is known to have got
  std::vector<MoveSequence::Reference> earlier;
  for (int index = 1; index < std::ssize(moves); ++index) {
    const SequencedMove& move = moves[index];
    const auto first = std::ssize(found);
    earlier.clear();
    sequence.for_each_near(move, [&](const MoveSequence::Reference& near) {
      if (near.robot != robot && near.move > 0 && ends[near.robot][near.move] > awaited[near.robot] &&
          sequence.moves(near.robot)[near.move].turn < move.turn) {
        earlier.push_back(near);
      }
    });
    const auto key = [](const MoveSequence::Reference& near) { return std::pair(near.robot, near.move); };
    std::ranges::sort(earlier, {}, key);
    earlier.erase(std::ranges::unique(earlier, {}, key).begin(), earlier.end());
    for (const auto& [other, theirs] : earlier) {
      const SequencedMove& before = sequence.moves(other)[theirs];
      const double reach = sizes.reach(sizes.of(robot), sizes.of(other));
      const auto enters = clear_until(move.from, move.to, before.from, before.to, reach);
      if (!enters) continue;
      const double until = along(
          other, theirs, 1 - clear_until(before.to, before.from, move.from, move.to, reach).value_or(0));
      if (until > awaited[other]) found.push_back({along(robot, index, *enters), other, until});
    }
    for (const Precedence& added : std::span(found).subspan(first))
      awaited[added.robot] = std::max(awaited[added.robot], added.until);
    traffic.for_each_meeting(move, sizes.of(robot), [&](double share, int step) {
      found.push_back({along(robot, index, share), Precedence::kTraffic, static_cast<double>(step)});
    });
    std::ranges::stable_sort(found.begin() + first, found.end(), {}, &Precedence::at);
  }
  return found;
}

}  // namespace

double traffic_reach(const Traffic& traffic, const SizeClasses& sizes, int size) {
  const double variance =
      std::ranges::max(traffic.spreads, {}, &Spread::variance).variance + sizes[size].spread.variance;
  return traffic.radius + sizes[size].radius + normal_quantile(sizes.budget() / 40) * std::sqrt(variance);
}

std::vector<std::vector<Precedence>> list_precedences(const MoveSequence& sequence,
                                                      std::span<const Traffic> traffic, ThreadPool& pool,
                                                      const Deadline& deadline) {
  const int robots = sequence.instance().robots();
  std::vector<std::vector<double>> ends(robots);
  for (int robot = 0; robot < robots; ++robot) {
    double length = 0;
    for (const SequencedMove& move : sequence.moves(robot))
      ends[robot].push_back(length += (move.to - move.from).norm());
  }
  const TrafficSteps steps(traffic, sequence.instance().sizes());
  std::vector<std::vector<Precedence>> found(robots);
  pool.run(robots, deadline, [&](int robot, int /*worker*/) {
    if (deadline.expired()) throw OutOfTime();
    found[robot] = precedences_of(robot, sequence, ends, steps);
  });
  return found;
}

}  // namespace ccmrmp
