#include "ccmrmp/risk/risk_window.hpp"

#include <cmath>

#include "ccmrmp/risk/ball.hpp"

namespace ccmrmp {
namespace {

/// Bodies that just touch have not met: a sweep takes them this much smaller.
constexpr double kShrink = 1 - 1e-9;

double square(double x) { return x * x; }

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
    if (body >= scene_.schedule.robots()) continue;
    meet_world(row);
    sweep_world(row);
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
  const Course& course = scene_.schedule.courses()[body];
  Row& row = rows_.emplace_back();
  row.body = body;
  row.radius = course.radius;
  row.round = true;
  for (int i = 0; i <= kSteps; ++i) {
    const Vec3 position = course.at(first_ - 1 + std::min(i, count_));
    for (int axis = 0; axis < 3; ++axis) row.position[axis][i] = position[axis];
  }
  double stride_squared = 0, widest = 0;
  for (int i = 0; i < count_; ++i) {
    const Spread& spread = scene_.forecast.spread(body, first_ + i);
    row.variance[i] = spread.variance;
    row.round = row.round && spread.round;
    widest = std::max(widest, spread.variance);
    stride_squared = std::max(stride_squared, (row.at(i + 1) - row.at(i)).squaredNorm());
  }
  row.widest_variance = widest;
  row.longest_stride = std::sqrt(stride_squared);
  return row_of_[body] = static_cast<int>(rows_.size()) - 1;
}

Extent RiskWindow::reach_of(const Row& row) const {
  Extent box{row.at(0), row.at(0)};
  for (int i = 1; i <= count_; ++i) box = {box.low.cwiseMin(row.at(i)), box.high.cwiseMax(row.at(i))};
  return box.grown(row.radius + scene_.far.deviations * std::sqrt(row.widest_variance));
}

void RiskWindow::meet_world(Row& row) {
  const std::vector<double>& charges = scene_.forecast.charges[row.body];
  const Spread* before = nullptr;
  double risk = 0;
  for (int i = 0; i < count_; ++i) {
    const Spread& spread = scene_.forecast.spread(row.body, first_ + i);
    if (&spread != before || row.at(i + 1) != row.at(i)) {
      risk = scene_.world.upper(row.at(i + 1), spread, row.radius);
    }
    before = &spread;
    row.risk[i] = risk + (first_ + i < std::ssize(charges) ? charges[first_ + i] : 0);
  }
}

// One sweep along the chord, widened to hold the whole path, mostly does for all steps.
void RiskWindow::sweep_world(const Row& row) {
  if (row.longest_stride == 0) return;
  const Vec3 from = row.at(0), to = row.at(count_);
  double bulge_squared = 0;
  for (int i = 1; i < count_; ++i) {
    bulge_squared = std::max(bulge_squared, closest_approach_squared(from - row.at(i), to - row.at(i)));
  }
  if (scene_.index.sweep_clear(from, to, row.radius + std::sqrt(bulge_squared))) return;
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
  if (nearest > reach || (team >= 0 && team == schedule.team_of(b.body))) return;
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
