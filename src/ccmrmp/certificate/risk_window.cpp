#include "ccmrmp/certificate/risk_window.hpp"

#include <cmath>

#include "ccmrmp/risk/ball.hpp"

namespace ccmrmp {
namespace {

/// Bodies that just touch have not met: a sweep takes them this much smaller.
constexpr double kShrink = 1 - 1e-9;

double square(double x) { return x * x; }

/// How far a row's path strays from the segment between its ends.
double bulge(const RiskWindow::Row& row) {
  const auto& [x, y, z] = row.position;
  const double dx = x.back() - x[0], dy = y.back() - y[0], dz = z.back() - z[0];
  const double inverse = 1 / std::max(dx * dx + dy * dy + dz * dz, 1e-200);
  double most = 0;
  for (int i = 1; i < RiskWindow::kSteps; ++i) {
    const double px = x[i] - x[0], py = y[i] - y[0], pz = z[i] - z[0];
    const double along = std::min(std::max((px * dx + py * dy + pz * dz) * inverse, 0.0), 1.0);
    most = std::max(most, square(px - along * dx) + square(py - along * dy) + square(pz - along * dz));
  }
  return std::sqrt(most);
}

}  // namespace

std::span<const RiskWindow::Row> RiskWindow::assess(int first, int count, std::span<const int> moving,
                                                    int since, std::vector<Contact>& contacts) {
  first_ = first;
  count_ = count;
  contacts_ = &contacts;
  for (const Row& row : rows_) row_of_[row.body] = -1;
  rows_.clear();
  boxes_.clear();
  for (const int body : moving) {
    Row& row = rows_[add_row(body)];
    boxes_.push_back(reach_of(row));
    if (body < scene_.schedule.robots()) meet_world(row);
  }
  grid_.build(boxes_);
  grid_.for_each_pair([&](int a, int b) { meet(a, b); });
  for (int a = 0; a < std::ssize(boxes_); ++a) {
    scene_.parking.for_each_near(
        boxes_[a], since, [&](int body) { meet(a, row_of_[body] < 0 ? add_row(body) : row_of_[body]); });
  }
  flush();
  return rows_;
}

// Past `count_`, a row repeats its last step, so that loops over it have a fixed length.
int RiskWindow::add_row(int body) {
  const NominalPositions& nominal = scene_.schedule.nominal()[body];
  Row& row = rows_.emplace_back();
  row.body = body;
  row.radius = nominal.radius;
  const int last = std::min(first_ - 1 + count_, nominal.arrival);
  for (int i = 0; i <= kSteps; ++i) {
    const double* state = &nominal.states[std::min(first_ - 1 + i, last) * nominal.stride];
    for (int axis = 0; axis < 2; ++axis) row.position[axis][i] = state[axis];
    if (nominal.dim == 3) row.position[2][i] = state[2];
  }
#ifdef __GNUC__  // a fleet has more paths than the processor can follow by itself
  const int ahead = std::min(last + kSteps, nominal.arrival) * nominal.stride;
  for (int entry = last * nominal.stride; entry < ahead; entry += 8)
    __builtin_prefetch(&nominal.states[entry]);
#endif
  const auto& [x, y, z] = row.position;
  double stride_squared = 0, widest = scene_.forecast.spread(body, first_ - 1).variance;
  bool round = true;
  for (int i = 0; i < count_; ++i) {
    const Spread& spread = scene_.forecast.spread(body, first_ + i);
    row.variance[i] = spread.variance;
    round = round && spread.round;
    widest = std::max(widest, spread.variance);
    stride_squared =
        std::max(stride_squared, square(x[i + 1] - x[i]) + square(y[i + 1] - y[i]) + square(z[i + 1] - z[i]));
  }
  row.round = round;
  constexpr double kSurelyOverOne = 1.001;  // in whatever order the terms are added
  row.wants_first_contact = body < scene_.schedule.robots() &&
                            scene_.mission_so_far[body].load(std::memory_order_relaxed) < kSurelyOverOne;
  row.widest_variance = widest;
  row.longest_stride = std::sqrt(stride_squared);
  return row_of_[body] = static_cast<int>(rows_.size()) - 1;
}

Extent RiskWindow::reach_of(const Row& row) const {
  Extent box{row.at(0), row.at(0)};
  for (int i = 1; i <= count_; ++i) box = {box.low.cwiseMin(row.at(i)), box.high.cwiseMax(row.at(i))};
  return box.grown(row.radius + scene_.far.deviations * std::sqrt(row.widest_variance));
}

// The window's path lies in a capsule about its chord. If that capsule is clear of obstacles, no step needs
// its own sweep; if a wider one is, no step needs its obstacle risk computed.
void RiskWindow::meet_world(Row& row) {
  const Vec3 from = row.at(0), to = row.at(count_);
  const double tube = row.radius + bulge(row);
  const bool in_the_open =
      scene_.index.sweep_clear(from, to, tube + scene_.world.reach() * std::sqrt(row.widest_variance));
  if (!in_the_open && row.longest_stride > 0 && !scene_.index.sweep_clear(from, to, tube)) sweep_world(row);
  const std::vector<double>& charges = scene_.forecast.charges[row.body];
  near_.expect(to);
  const Spread* before = nullptr;
  double risk = scene_.world.tolerance();
  for (int i = 0; i < count_; ++i) {
    const Spread& spread = scene_.forecast.spread(row.body, first_ + i);
    if (!in_the_open && (&spread != before || row.at(i + 1) != row.at(i))) {
      risk = scene_.world.upper(row.at(i + 1), spread, row.radius, near_);
    }
    before = &spread;
    row.risk[i] = risk + (first_ + i < std::ssize(charges) ? charges[first_ + i] : 0);
  }
}

void RiskWindow::sweep_world(const Row& row) {
  for (int i = 0; i < count_; ++i) {
    if (!scene_.index.sweep_clear(row.at(i), row.at(i + 1), row.radius * kShrink)) {
      return note({first_ + i, row.body, -1});
    }
  }
}

void RiskWindow::meet(int first, int second) {
  Row &a = rows_[first], &b = rows_[second];
  const Schedule& schedule = scene_.schedule;
  if (std::min(a.body, b.body) >= schedule.robots()) return;
  std::array<double, kSteps + 1> apart;
  for (int i = 0; i <= kSteps; ++i) {
    apart[i] = square(a.position[0][i] - b.position[0][i]) + square(a.position[1][i] - b.position[1][i]) +
               square(a.position[2][i] - b.position[2][i]);
  }
  const double nearest = *std::ranges::min_element(apart), contact = a.radius + b.radius;
  if (nearest < square(contact + (a.longest_stride + b.longest_stride) / 2)) {
    for (int i = 0; i < count_; ++i) {
      if (closest_approach_squared(a.at(i) - b.at(i), a.at(i + 1) - b.at(i + 1)) <
          square(contact * kShrink)) {
        note({first_ + i, std::min(a.body, b.body), std::max(a.body, b.body)});
        break;
      }
    }
  }
  const double reach =
      square(contact + scene_.far.deviations * std::sqrt(a.widest_variance + b.widest_variance));
  const int team = schedule.team_of(a.body);
  if (team >= 0 && team == schedule.team_of(b.body)) return;
  // Within a step the squared distance falls below that at its ends by at most the square of half the move.
  const double dip = square(a.longest_stride + b.longest_stride) / 4;
  if (nearest - dip > reach) return;
  if (a.wants_first_contact || b.wants_first_contact) add_first_contact(a, b, reach);
  if (a.round && b.round) {
    if (waiting_ + kSteps > kBatch) flush();
    int next = waiting_;
    for (int i = 0; i < count_; ++i) {
      pairs_[next] = {first, second, i};
      distances_squared_[next] = apart[i + 1];
      variances_[next] = a.variance[i] + b.variance[i];
      radii_[next] = contact;
      next += apart[i + 1] <= reach ? 1 : 0;
    }
    waiting_ = next;
    return;
  }
  for (int i = 0; i < count_; ++i) {
    if (apart[i + 1] > reach) continue;
    const double risk = independent_pair_risk(
        a.at(i + 1) - b.at(i + 1), scene_.forecast.spread(a.body, first_ + i),
        scene_.forecast.spread(b.body, first_ + i), contact, schedule.problem().workspace.dim);
    a.risk[i] += risk;
    b.risk[i] += risk;
  }
}

void RiskWindow::add_first_contact(Row& a, Row& b, double reach) const {
  const Forecast& forecast = scene_.forecast;
  const double contact = a.radius + b.radius;
  double sum = 0;
  for (int i = 0; i < count_; ++i) {
    const Vec3 from = a.at(i) - b.at(i), to = a.at(i + 1) - b.at(i + 1);
    if (closest_approach_squared(from, to) > reach) continue;
    const StepCovariance covariance =
        forecast.over_step(a.body, first_ + i) + forecast.over_step(b.body, first_ + i);
    sum += first_contact_upper(from, to, covariance, contact);
    if (first_ + i == 1) sum += start_contact_upper(from, covariance.before, contact);
  }
  a.first_contact += sum;
  b.first_contact += sum;
}

void RiskWindow::flush() {
  const auto used = [&](std::array<double, kBatch>& values) { return std::span(values).first(waiting_); };
  round_ball_upper(used(distances_squared_), used(variances_), used(radii_),
                   scene_.schedule.problem().workspace.dim, used(risks_));
  for (int i = 0; i < waiting_; ++i) {
    rows_[pairs_[i].first].risk[pairs_[i].offset] += risks_[i];
    rows_[pairs_[i].second].risk[pairs_[i].offset] += risks_[i];
  }
  waiting_ = 0;
}

void RiskWindow::note(const Contact& contact) {
  if (contacts_->size() < kMostContacts) contacts_->push_back(contact);
}

}  // namespace ccmrmp
