#include "ccmrmp/wheeled/move_validator.hpp"

namespace ccmrmp::wheeled {

double MoveValidator::clearance(const Move& move, double least) const {
  const double precision = std::max(kTuning.precision * std::min(agent.tube, 2 * least), 0.02 * agent.tube);
  const double room =
      obstacles.clearance(agent.vehicle->body, move.from, move.segment, {least, agent.comfort(), precision});
  if (obstacles.has_walls()) return room;
  // Bounds that are not walls hold the origin alone, and it needs only the room to follow its curve.
  const double inset = std::min(obstacles.inset(position(move.to())),
                                obstacles.inset(position(after(move.from, move.segment * 0.5))));
  return inset < -1e-9 * agent.tube ? -agent.tube
                                    : std::min(room, agent.least_margin() + 2 * std::max(inset, 0.0));
}

bool MoveValidator::append(Route& route, Pose from, CurveView curve, Segment drive, bool is_open) const {
  constexpr int kAtOnce = 6;  // moves of a line that one test may show to be in the open
  const Body& body = agent.vehicle->body;
  double time = route.empty() ? 0 : route.back().arrive;
  for (const Segment& segment : curve) {
    const int count = agent.vehicle->moves_in(segment);
    const double seconds = agent.vehicle->effort(segment, drive).seconds / count;
    const Segment part = segment * (1.0 / count);
    const Vec2 stride = segment.turn == 0 ? unit(from.heading) * part.length : Vec2{};
    const auto pose_at = [&](int i) {
      if (segment.turn != 0) return i == 0 ? from : after(from, part * i);
      return Pose{from.x + i * stride.x, from.y + i * stride.y, from.heading};
    };
    for (int i = 0, open_until = is_open ? count : 0; i < count; ++i) {
      Move move{pose_at(i), part, time, time + seconds, agent.comfort()};
      const double least = agent.wall_margin(position(move.from), margin);
      if (!is_open && segment.turn == 0 && i % kAtOnce == 0 && count - i > 2 && obstacles.has_walls()) {
        const int moves = std::min(kAtOnce, count - i);
        const double room = obstacles.clearance(body.swept_box(move.from, part * moves), agent.comfort());
        if (room <= 0 && body.is_box()) return false;
        if (room >= agent.comfort()) open_until = i + moves;
      }
      if (i >= open_until) move.clearance = clearance(move, least);
      if (move.clearance < least) return false;
      time = move.arrive;
      route.push_back(move);
    }
    from = pose_at(count);
  }
  return true;
}

bool MoveValidator::may_be_clear(Pose from, CurveView curve) const {
  const Body& body = agent.vehicle->body;
  if (!body.is_box()) return true;
  for (const Segment& segment : curve) {
    for (int half = 0; half < 2 && !segment.is_spin(); ++half) {
      if (obstacles.clearance(body.swept_box(after(from, segment * (0.5 * (half + 1))), {}), 0) < 0)
        return false;
    }
    from = after(from, segment);
  }
  return true;
}

double MoveValidator::penalty(std::span<const Move> moves) const {
  double sum = 0;
  for (const Move& move : moves) {
    const double lack = 1 - move.clearance / agent.comfort();
    sum += lack * lack * agent.vehicle->body.sweep(move.segment);
  }
  return kTuning.crampedness * 2 * sum / agent.vehicle->limits.max_speed;
}

bool MoveValidator::is_free(std::span<const Move> moves, double stay) const {
  const auto holds = [&](const Pose& from, const Segment& segment, double begin, double end) {
    const double tolerance = time_tolerance(begin);
    return end <= begin + 2 * tolerance ||
           table.is_free(agent.footprint(from, segment), begin + tolerance, end - tolerance);
  };
  for (std::size_t i = 0; i < moves.size(); ++i) {
    const Move& move = moves[i];
    if (!holds(move.from, move.segment, move.depart, move.arrive) ||
        (i > 0 && !holds(move.from, {}, moves[i - 1].arrive, move.depart)))
      return false;
  }
  return moves.empty() || holds(moves.back().to(), {}, moves.back().arrive, stay);
}

double MoveValidator::first_departure(std::span<const Move> moves, double earliest, double latest) const {
  footprints_.clear();
  for (const Move& move : moves) footprints_.push_back(agent.footprint(move.from, move.segment));
  for (std::size_t i = 0; i < moves.size() && earliest <= latest && earliest < kInfinity;) {
    const double until =
        table.blocked_until(footprints_[i], earliest + moves[i].depart, earliest + moves[i].arrive);
    if (until == -kInfinity) {
      ++i;
    } else {
      earliest = until - moves[i].depart + time_tolerance(until);
      i = 0;
    }
  }
  return earliest;
}

// Depth first, with the earliest departure first, so that each safe interval is first reached at its
// earliest.
bool MoveValidator::schedule(std::span<Move> moves, double begin, double latest, double stay) const {
  struct Stop {
    double arrival = 0, departure = 0;
    double not_before = -kInfinity;  ///< earlier arrivals have been tried
  };
  const int count = static_cast<int>(moves.size());
  std::vector<Stop> stops(count + 1);
  std::vector<double> left(count + 1);  // seconds of driving
  for (int i = count - 1; i >= 0; --i) left[i] = left[i + 1] + moves[i].arrive - moves[i].depart;
  stops[0].arrival = begin;
  for (int i = 0; count > 0;) {
    Stop& stop = stops[i];
    const double seconds = i < count ? left[i] - left[i + 1] : 0;
    double departure = stay;
    if (i < count) {
      const Move move{moves[i].from, moves[i].segment, 0, seconds};
      departure = first_departure({&move, 1}, std::max(stop.arrival, stops[i + 1].not_before - seconds),
                                  latest - left[i]);
      if (departure == kInfinity || departure > latest - left[i]) return false;
    }
    Reservations::Use use;
    if (departure > stop.arrival)
      use = table.next_use(agent.footprint(i < count ? moves[i].from : moves.back().to()), stop.arrival);
    if (use.begin < departure) {
      if (i-- == 0 || use.end == kInfinity) return false;
      stop.not_before = use.end + time_tolerance(use.end);
      continue;
    }
    if (i == count) break;
    stop.departure = departure;
    stops[++i].arrival = departure + seconds;
  }
  for (int i = 0; i < count; ++i) {
    moves[i].depart = stops[i].departure;
    moves[i].arrive = stops[i + 1].arrival;
  }
  return true;
}

}  // namespace ccmrmp::wheeled
