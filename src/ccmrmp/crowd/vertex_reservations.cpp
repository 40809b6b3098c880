#include "ccmrmp/crowd/vertex_reservations.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace ccmrmp {

VertexReservations::VertexReservations(const Instance& instance, std::vector<TickPath> paths, Timing timing)
    : instance_(&instance),
      timing_(timing),
      paths_(std::move(paths)),
      horizon_(static_cast<int>(std::ranges::max_element(paths_, {}, &TickPath::size)->size())),
      words_(horizon_ / 64 + 1),
      occupants_(static_cast<std::size_t>(horizon_) * instance.vertices()),
      passes_(static_cast<std::size_t>(words_) * instance.vertices()),
      parked_(instance.vertices()) {
  for (int robot = 0; robot < instance.robots(); ++robot) mark(robot, true);
}

void VertexReservations::insert(int robot, TickPath path) {
  paths_[robot] = std::move(path);
  mark(robot, true);
}

TickPath VertexReservations::remove(int robot) {
  mark(robot, false);
  return std::exchange(paths_[robot], {});
}

void VertexReservations::mark(int robot, bool taken) {
  const TickPath& path = paths_[robot];
  const int arrival = static_cast<int>(path.size()) - 1;
  for (int tick = 0; tick < arrival; ++tick) {
    const std::size_t vertex = instance_->vertex(path[tick].place);
    occupants_[static_cast<std::size_t>(tick) * instance_->vertices() + vertex] = taken ? robot + 1 : 0;
    passes_[vertex * words_ + tick / 64] ^= std::uint64_t{1} << (tick % 64);
  }
  parked_[instance_->vertex(path.back().place)] = taken ? Parked{arrival, robot} : Parked{};
}

int VertexReservations::next_bit(int vertex, int tick, std::uint64_t flip) const {
  const std::uint64_t* const words = &passes_[static_cast<std::size_t>(vertex) * words_];
  std::uint64_t mask = ~std::uint64_t{0} << (tick % 64);
  for (int word = tick / 64; word < words_; ++word, mask = ~std::uint64_t{0}) {
    if (const std::uint64_t bits = (words[word] ^ flip) & mask; bits != 0)
      return 64 * word + std::countr_zero(bits);
  }
  return kForever;
}

int VertexReservations::next_taken(int vertex, int tick) const {
  return std::min(next_bit(vertex, tick, 0), std::max(tick, parked_[vertex].from));
}

int VertexReservations::next_free(int vertex, int tick) const {
  const int free = next_bit(vertex, tick, ~std::uint64_t{0});
  return free < parked_[vertex].from ? free : kForever;
}

int VertexReservations::free_for_good(int vertex) const {
  for (int word = words_ - 1; word >= 0; --word) {
    const std::uint64_t bits = passes_[static_cast<std::size_t>(vertex) * words_ + word];
    if (bits != 0) return 64 * word + static_cast<int>(std::bit_width(bits));
  }
  return 0;
}

/// With sequential timing either robot may move first, unless one follows the other.
inline float VertexReservations::pair_risk(int robot, int from, int to, int other, int tick) const {
  const Instance& on = *instance_;
  const int other_from = place(other, tick), other_to = place(other, tick + 1);
  const auto passing = [&](int begin, int end, int standing) {
    return least_squared(on.point(begin) - on.point(standing), on.point(end) - on.point(standing));
  };
  float squared = least_squared(on.point(from) - on.point(other_from), on.point(to) - on.point(other_to));
  if (timing_ == Timing::sequential) {
    if (on.vertex(to) != on.vertex(other_from))
      squared = std::min({squared, passing(from, to, other_from), passing(other_from, other_to, to)});
    if (on.vertex(other_to) != on.vertex(from))
      squared = std::min({squared, passing(from, to, other_to), passing(other_from, other_to, from)});
  }
  return on.sizes().pair_risk(on.sizes().of(robot), on.sizes().of(other), squared);
}

float VertexReservations::total_risk(int robot, int tick) const {
  const int from = place(robot, tick), to = place(robot, tick + 1);
  float total = from == to ? instance_->standing_risk(robot, from) : paths_[robot][tick + 1].risk;
  for (const int vertex : instance_->near(instance_->vertex(from))) {
    if (const int other = occupant(tick, vertex); other >= 0)
      total += pair_risk(robot, from, to, other, tick);
  }
  return total;
}

/// Whether a move between these vertices would make a ring of robots, each of which follows the next.
bool VertexReservations::closes_cycle(int tick, int from, int to) const {
  for (int vertex = to, left = instance_->robots(); left > 0; --left) {
    const int ahead = occupant(tick, vertex);
    const int next = ahead < 0 ? vertex : instance_->vertex(place(ahead, tick + 1));
    if (next == vertex || next == from) return next != vertex;
    vertex = next;
  }
  return true;
}

bool VertexReservations::allows(int robot, int tick, int from, const Instance::Step& step) const {
  if (timing_ == Timing::sequential &&
      closes_cycle(tick, instance_->vertex(from), instance_->vertex(step.place)))
    return false;
  const float budget = instance_->sizes().budget();
  float total = step.risk;
  for (const int vertex : instance_->near(instance_->vertex(from))) {
    const int other = occupant(tick, vertex);
    const float risk = other < 0 ? 0 : pair_risk(robot, from, step.place, other, tick);
    if (risk == 0) continue;
    total += risk;
    if (total > budget || total_risk(other, tick) + risk > budget) return false;
  }
  return true;
}

bool VertexReservations::allows(int robot, const TickPath& path) const {
  const int arrival = static_cast<int>(path.size()) - 1, goal = path.back().place;
  for (int tick = 0; tick < arrival; ++tick) {
    if (occupant(tick + 1, instance_->vertex(path[tick + 1].place)) >= 0) return false;
    if (!allows(robot, tick, path[tick].place, path[tick + 1])) return false;
  }
  if (next_taken(instance_->vertex(goal), arrival) < kForever) return false;
  int last = arrival;  // of the ticks at which a neighbour, or one of its own, moves
  for (const int vertex : instance_->near(instance_->vertex(goal))) {
    const bool parked = parked_[vertex].robot >= 0;
    last = std::max(last, parked ? parked_[vertex].from : free_for_good(vertex));
    if (parked && pair_risk(robot, goal, goal, parked_[vertex].robot, horizon_) > 0) last = horizon_;
  }
  const Instance::Step stay{goal, instance_->standing_risk(robot, goal)};
  for (int tick = arrival; tick <= last; ++tick) {
    if (!allows(robot, tick, goal, stay)) return false;
  }
  return true;
}

}  // namespace ccmrmp
