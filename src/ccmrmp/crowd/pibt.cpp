#include "ccmrmp/crowd/pibt.hpp"

#include <algorithm>

#include "ccmrmp/base/tuning.hpp"

namespace ccmrmp {

Pibt::Pibt(const Instance& instance, std::span<const DistanceTable> guides, Timing timing, std::uint64_t seed)
    : instance_(&instance),
      guides_(guides),
      timing_(timing),
      random_(seed),
      robots_(instance.robots()),
      occupant_(instance.vertices(), -1),
      claimant_(instance.vertices(), -1) {}

bool Pibt::step(std::span<const int> configuration, std::span<const int> order,
                std::span<const Placement> forced) {
  for (const Mover& mover : robots_)
    occupant_[instance_->vertex(mover.from)] = claimant_[instance_->vertex(mover.to)] = -1;
  moves_.clear();
  for (int robot = 0; robot < instance_->robots(); ++robot) {
    const int place = configuration[robot];
    robots_[robot] = {.from = place, .to = place, .risk = instance_->standing_risk(robot, place)};
    occupant_[instance_->vertex(place)] = robot;
  }
  for (const auto& [robot, place, risk] : forced) {
    robots_[robot].forced = place;
    if (place == configuration[robot]) robots_[robot].state = State::stays;
  }
  for (const auto& [robot, place, risk] : forced) {
    if (robots_[robot].state == State::undecided) choose(robot);
    if (robots_[robot].to != place) return false;
  }
  for (const int robot : order) {
    // A robot in its goal stays there unless it is pushed, which one that comes later may still do.
    if (robots_[robot].state != State::undecided || configuration[robot] == instance_->goals()[robot])
      continue;
    choose(robot);
  }
  return true;
}

/// Gives the robot its best move, or lets it stay. Says if it moves.
bool Pibt::choose(int robot) {
  Mover& mover = robots_[robot];
  const std::size_t first = options_.size();
  list_options(robot);
  const std::size_t end = options_.size();
  const int partner = mover.forced < 0 && end > first
                          ? swap_partner(robot, instance_->vertex(options_[first].step.place))
                          : -1;
  if (partner >= 0) std::reverse(options_.begin() + first, options_.end());
  mover.state = State::choosing;
  bool moved = false;
  const bool stays = partner < 0 && end > first &&
                     pushes_without_following(robot, instance_->vertex(options_[first].step.place));
  for (std::size_t i = first; i < end && !moved && !stays; ++i) {
    const Instance::Step step = options_[i].step;
    if (step.place == mover.from) {
      if (mover.pushed == 0) break;
      continue;
    }
    moved = try_move(robot, step);
    mover.blocked = mover.blocked || !moved;
    if (moved && i == first && partner >= 0 && robots_[partner].state == State::undecided &&
        robots_[partner].forced < 0) {
      instance_->for_each_step(partner, robots_[partner].from, [&](const Instance::Step& follow) {
        if (instance_->vertex(follow.place) != instance_->vertex(mover.from)) return;
        robots_[partner].state = State::choosing;
        if (!try_move(partner, follow)) robots_[partner].state = State::undecided;
      });
    }
  }
  options_.resize(first);
  if (!moved) mover.state = State::stays;
  return moved;
}

/// To follow a robot round a corner is a risk to both, which may leave it only the way straight ahead. So now
/// and then a robot that is nearly there pushes the one in its way, and stays. Says if it has.
bool Pibt::pushes_without_following(int robot, int wanted) {
  const int blocker = occupant_[wanted];
  const bool may = timing_ == Timing::synchronous && robots_[robot].pushed == 0 &&
                   robots_[robot].forced < 0 && distance(robot, wanted) <= 1;
  if (!may || blocker < 0 || blocker == robot || robots_[blocker].state != State::undecided ||
      !random_.chance(kTuning.pibt.push_and_stay_chance))
    return false;
  robots_[robot].state = State::stays;
  ++robots_[blocker].pushed;
  choose(blocker);
  --robots_[blocker].pushed;
  return true;
}

/// Appends the robot's moves, staying among them, the best first.
void Pibt::list_options(int robot) {
  const Mover& mover = robots_[robot];
  const std::size_t first = options_.size();
  const int goal = instance_->goals()[robot];
  const Point& here = instance_->point(mover.from);
  const auto per_length = static_cast<float>(1 / instance_->roadmap().frame().pitch);
  const int vertex_here = instance_->vertex(mover.from), to_go = distance(robot, vertex_here);
  neighbours_.clear();
  for (const int vertex : instance_->neighbours(robot, vertex_here)) {
    if (const int other = occupant_[vertex]; other >= 0)
      neighbours_.push_back({other, vertex, distance(other, vertex_here)});
  }
  const float noise = mover.pushed > 0 && random_.chance(kTuning.pibt.random_chance)
                          ? kTuning.pibt.random_noise
                          : kTuning.pibt.noise;
  // Where only diagonals lead nearer, the first half of one is the next best move.
  const bool needs_diagonal =
      timing_ == Timing::synchronous && to_go > 0 && !has_axial_descent(robot, vertex_here);
  const auto add = [&](const Instance::Step& step) {
    if (mover.forced >= 0 && step.place != mover.forced) return;
    const int vertex = instance_->vertex(step.place), from_there = distance(robot, vertex);
    const Point move = instance_->point(step.place) - here;
    float tie = kTuning.pibt.length_price * std::min(move.dot(move) * per_length * per_length, 3.0F) +
                noise * static_cast<float>(random_.uniform());
    if (from_there <= to_go || mover.pushed > 0)
      tie += kTuning.pibt.hindrance_price * static_cast<float>(hindrance(vertex));
    const int other = occupant_[vertex];
    if (other >= 0 && other != robot && robots_[other].state == State::undecided &&
        robots_[other].from == instance_->goals()[other])
      tie += kTuning.pibt.parked_price;
    tie = std::min(tie, 0.99F);
    if (needs_diagonal && from_there == to_go && has_axial_descent(robot, vertex)) tie = (tie - 1) / 100;
    options_.push_back({step, static_cast<float>(step.place == goal ? -1 : from_there) + tie});
  };
  add({mover.from, mover.risk});
  instance_->for_each_step(robot, mover.from, add);
  std::sort(options_.begin() + first, options_.end(),
            [](const Option& a, const Option& b) { return a.rank < b.rank; });
}

bool Pibt::is_diagonal(int from, int to) const {
  const auto longest = static_cast<float>(1.2 * instance_->roadmap().frame().pitch);
  const Point move = instance_->point(to) - instance_->point(from);
  return timing_ == Timing::synchronous && move.dot(move) > longest * longest;
}

/// Whether a move along an axis leads nearer to the goal.
bool Pibt::has_axial_descent(int robot, int vertex) const {
  return std::ranges::any_of(instance_->neighbours(robot, vertex), [&](int next) {
    return distance(robot, next) < distance(robot, vertex) && !is_diagonal(vertex, next);
  });
}

/// How many of `neighbours_` would find the robot in their way at this vertex.
int Pibt::hindrance(int vertex) const {
  int count = 0;
  for (const Neighbour& other : neighbours_)
    count += other.vertex != vertex && distance(other.robot, vertex) < other.distance ? 1 : 0;
  return count;
}

bool Pibt::try_move(int robot, const Instance::Step& step) {
  const int vertex = instance_->vertex(step.place);
  if (claimant_[vertex] >= 0) return false;
  Mover& mover = robots_[robot];
  mover.to = step.place;
  mover.risk = step.risk;
  claimant_[vertex] = robot;
  const std::size_t first = blockers_.size(), earlier_moves = moves_.size();
  bool safe = find_blockers(robot);
  const std::size_t end = blockers_.size();
  // A diagonal would push up to three robots. In a packed crowd that fails, and leaves them unable to move.
  if (end > first && mover.forced < 0 && is_diagonal(mover.from, step.place)) safe = false;

  for (std::size_t i = first; i < end && safe; ++i) {
    const int blocker = blockers_[i];
    safe =
        robots_[blocker].state == State::undecided ? choose(blocker) : robots_[blocker].state == State::moved;
  }
  // One after another, this move comes last, and must be safe beside those that made way.
  if (safe && end > first && timing_ == Timing::sequential)
    safe = find_blockers(robot) && blockers_.size() == end;
  for (; blockers_.size() > first; blockers_.pop_back()) --robots_[blockers_.back()].pushed;
  if (safe) {
    mover.state = State::moved;
    moves_.push_back({robot, step.place, step.risk});
    return true;
  }
  for (; moves_.size() > earlier_moves; moves_.pop_back()) {
    take_back(moves_.back().robot);
    robots_[moves_.back().robot].state = State::undecided;
  }
  take_back(robot);
  return false;
}

void Pibt::take_back(int robot) {
  Mover& mover = robots_[robot];
  claimant_[instance_->vertex(mover.to)] = -1;
  mover.to = mover.from;
  mover.risk = instance_->standing_risk(robot, mover.from);
}

/// Appends the undecided robots that have to leave for this one's move to be safe. False if that cannot help.
bool Pibt::find_blockers(int robot) {
  const Mover& mover = robots_[robot];
  const float budget = instance_->sizes().budget();
  const auto push = [&](int other) {
    if (robots_[other].state != State::undecided) return false;
    ++robots_[other].pushed;
    blockers_.push_back(other);
    return true;
  };
  if (const int other = occupant_[instance_->vertex(mover.to)]; other >= 0 && other != robot) {
    const Mover& there = robots_[other];
    const bool leaves = instance_->vertex(there.to) != instance_->vertex(there.from) &&
                        (timing_ == Timing::synchronous || there.state == State::moved);
    if (!leaves && !push(other)) return false;
  }
  exposures_.clear();
  float total = mover.risk;
  for (const int vertex : instance_->near(instance_->vertex(mover.from))) {
    const int other = occupant_[vertex];
    if (other < 0) continue;
    const Mover& there = robots_[other];
    if (timing_ == Timing::sequential && there.state == State::choosing) {  // it has yet to come by
      const Point& end = instance_->point(mover.to);
      const float squared =
          least_squared(instance_->point(there.from) - end, instance_->point(there.to) - end);
      const SizeClasses& sizes = instance_->sizes();
      if (there.risk + sizes.pair_risk(sizes.of(robot), sizes.of(other), squared) > budget) return false;
    }
    const float risk = pair_risk(robot, other, robot);
    if (risk == 0) continue;
    if (is_being_pushed(other) && risk <= budget) continue;
    if (risk > budget && there.state != State::undecided) return false;
    exposures_.push_back({other, risk});
    total += risk;
  }
  std::ranges::sort(exposures_, [](const Exposure& a, const Exposure& b) { return a.risk > b.risk; });
  for (const auto& [other, risk] : exposures_) {
    if (total > budget && push(other)) total -= risk;
  }
  if (total > budget + 1e-6F) return false;
  return std::ranges::all_of(exposures_, [&](const Exposure& exposed) {
    return is_being_pushed(exposed.robot) || total_risk(exposed.robot, robot) <= budget ||
           push(exposed.robot);
  });
}

/// The highest risk between two robots during the tick; if timing is sequential, while `mover` alone moves.
inline float Pibt::pair_risk(int a, int b, int mover) const {
  const auto ends = [&](int robot) {
    const Mover& of = robots_[robot];
    if (timing_ == Timing::synchronous || robot == mover) return std::pair(of.from, of.to);
    const int place = of.state == State::moved ? of.to : of.from;
    return std::pair(place, place);
  };
  const auto [from_a, to_a] = ends(a);
  const auto [from_b, to_b] = ends(b);
  const float squared = least_squared(instance_->point(from_a) - instance_->point(from_b),
                                      instance_->point(to_a) - instance_->point(to_b));
  const SizeClasses& sizes = instance_->sizes();
  return sizes.pair_risk(sizes.of(a), sizes.of(b), squared);
}

/// Robots that are being pushed are left out. Each checks its neighbours once it has chosen a move.
float Pibt::total_risk(int robot, int mover) const {
  const Mover& of = robots_[robot];
  float total = of.risk;
  if (timing_ == Timing::sequential)
    total = instance_->standing_risk(robot, of.state == State::moved ? of.to : of.from);
  for (const int vertex : instance_->near(instance_->vertex(of.from))) {
    const int other = occupant_[vertex];
    if (other >= 0 && !is_being_pushed(other)) total += pair_risk(robot, other, mover);
  }
  return total;
}

}  // namespace ccmrmp
