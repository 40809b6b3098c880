#include "ccmrmp/execution/body_contacts.hpp"

#include <algorithm>
#include <array>

namespace ccmrmp {
namespace {

/// No point of the body travels farther in the step, in any run.
double greatest_travel(const BodyRuns& body) {
  return body.now.length + body.nominal.outline.lever * body.now.turn;
}

/// How far a point strays from the straight line between its ends, plus more than ContactTest's tolerance and
/// the floats' rounding.
double allowance(const BodyRuns& body) {
  const double travel = greatest_travel(body);
  const double error = body.then.x + body.then.y + body.now.x + body.now.y;
  return travel * body.now.turn / 8 +
         3 * ContactTest::kTolerance * (body.nominal.outline.reach() + travel + error);
}

/// The most by which the errors move any point along a unit direction.
double greatest_shift(const Outline& outline, const simd::Excursion& errors, BodyPoint direction) {
  return std::abs(direction.x) * errors.x + std::abs(direction.y) * errors.y +
         outline.lever * std::min(errors.heading, 2.F);
}

Extent box_about(const BodyRuns& body) {
  const Outline& outline = body.nominal.outline;
  constexpr double kInfinite = std::numeric_limits<double>::infinity();
  double left = kInfinite, right = -kInfinite, bottom = kInfinite, top = -kInfinite;
  const double margin = outline.radius + allowance(body);
  const auto cover = [&](const Pose& pose, const simd::Excursion& errors) {
    const double cosine = std::cos(pose.heading), sine = std::sin(pose.heading);
    const double wide = margin + greatest_shift(outline, errors, {1, 0}),
                 high = margin + greatest_shift(outline, errors, {0, 1});
    for (const BodyPoint corner : outline.corners) {
      const double x = pose.x + (cosine * corner.x - sine * corner.y),
                   y = pose.y + (sine * corner.x + cosine * corner.y);
      left = std::min(left, x - wide);
      right = std::max(right, x + wide);
      bottom = std::min(bottom, y - high);
      top = std::max(top, y + high);
    }
  };
  cover(body.nominal.from, body.then);
  if (body.moved) cover(body.nominal.to, body.now);
  return {{left, bottom, 0}, {right, top, 0}};
}

/// The step of a disc that keeps the error of its start, and the step that has the error of its end
/// throughout.
std::array<BodyRuns, 2> with_constant_errors(const BodyRuns& body) {
  BodyRuns first = body, last = body;
  first.after = body.before;
  first.now.x = body.then.x;
  first.now.y = body.then.y;
  last.before = body.after;
  last.then = body.now;
  return {first, last};
}

Extent box_about_traffic(const BodyRuns& body) {
  const auto [first, last] = with_constant_errors(body);
  const Extent a = box_about(first), b = box_about(last);
  return {a.low.cwiseMin(b.low), a.high.cwiseMax(b.high)};
}

/// A box is cut to a square that the body stays well within.
double half_side_for(const MovingBody& body) { return 4 * (body.outline.reach() + body.travel()); }

}  // namespace

BodyContacts::BodyContacts(const ObstacleIndex& index, int robots, const Batch& batch)
    : index_(index),
      robots_(robots),
      runs_(batch.runs()),
      width_(batch.width()),
      all_(~Runs() >> (simd::kMostRuns - runs_)),
      hits_(robots),
      ever_(robots),
      counts_(robots),
      excess_(1, width_) {}

// What stands still can only touch what stands still in the runs in which it has already touched something.
std::span<const int> BodyContacts::step(std::span<const BodyRuns> bodies) {
  boxes_.resize(bodies.size());
  for (int i = 0; i < std::ssize(bodies); ++i) {
    const BodyRuns& body = bodies[i];
    const bool is_new = body.moved || !began_;
    if (is_new) boxes_[i] = i < robots_ ? box_about(body) : box_about_traffic(body);
    if (i >= robots_) continue;
    hits_[i].reset();
    const Runs& possible = is_new ? all_ : ever_[i];
    if (possible.none()) continue;
    interiors_.clear();
    index_.while_meeting(boxes_[i].low, boxes_[i].high, [&](const Piece& piece) {
      piece.kind == Piece::Kind::interior ? interiors_.push_back(&piece)
                                          : meet_piece(body, i, piece, possible);
      return true;
    });
    meet_interiors(body, i);
  }
  grid_.build(boxes_);
  grid_.for_each_pair([&](int a, int b) {
    if (a < robots_) meet_body(bodies, a, b);
  });
  for (int robot = 0; robot < robots_; ++robot) {
    ever_[robot] |= hits_[robot];
    counts_[robot] = hits_[robot].any() ? static_cast<int>(hits_[robot].count()) : 0;
  }
  began_ = true;
  return counts_;
}

void BodyContacts::meet_piece(const BodyRuns& body, int robot, const Piece& piece, const Runs& possible) {
  const Extent& box = boxes_[robot];
  const Vec3 center = (box.low + box.high) / 2;
  const double half_diagonal = (box.high - center).norm();
  if (!piece.is_box() && piece.toward(center).norm() > half_diagonal) return;
  const PieceBody near(piece, {center.x(), center.y()}, 2 * half_diagonal);
  const Runs doubtful = unseparated(body, near.body, nullptr) & possible & ~hits_[robot];
  if (doubtful.none()) return;
  for (int run = 0; run < runs_; ++run) {
    if (!doubtful[run]) continue;
    const MovingBody truth = body.in_run(run, width_);
    const Vec3 from(truth.from.x, truth.from.y, 0);
    const double half_side = half_side_for(truth);
    if (piece.toward_box(from).norm() > half_side) continue;
    hits_[robot][run] = test_.touch(truth, PieceBody(piece, {from.x(), from.y()}, half_side).body);
  }
}

// A body is wholly inside a polygon only if it began there, or has crossed an edge.
void BodyContacts::meet_interiors(const BodyRuns& body, int robot) {
  const Runs possible = (began_ ? ever_[robot] : all_) & ~hits_[robot];
  if (interiors_.empty() || possible.none()) return;
  const Outline corner{body.nominal.outline.corners.first(1)};
  for (int run = 0; run < runs_; ++run) {
    if (!possible[run]) continue;
    const Pose pose = body.in_run(run, width_).to;
    const Vec3 point(support(corner, pose, {1, 0}), support(corner, pose, {0, 1}), 0);
    hits_[robot][run] =
        std::ranges::any_of(interiors_, [&](const Piece* piece) { return index_.encloses(*piece, point); });
  }
}

void BodyContacts::meet_body(std::span<const BodyRuns> bodies, int a, int b) {
  const auto meet = [&](const BodyRuns& other) {
    Runs doubtful = bodies[a].moved || other.moved || !began_ ? all_ : ever_[a];
    if (doubtful.any()) doubtful &= unseparated(bodies[a], other.nominal, &other);
    if (doubtful.none()) return;
    for (int run = 0; run < runs_; ++run) {
      if (!doubtful[run] || !test_.touch(bodies[a].in_run(run, width_), other.in_run(run, width_))) continue;
      hits_[a].set(run);
      if (b < robots_) hits_[b].set(run);
    }
  };
  meet(bodies[b]);
  // Traffic's errors are drawn independently, which halves their variance in the middle of a step. Real ones
  // may be correlated, so the step is also tested with the error of each end held constant.
  if (b >= robots_) std::ranges::for_each(with_constant_errors(bodies[b]), meet);
}

// Points that move straight are on their side of a line throughout if they are at both ends.
BodyContacts::Runs BodyContacts::unseparated(const BodyRuns& body, const MovingBody& nominal,
                                             const BodyRuns* other) {
  const BodyPoint forth =
      test_.gap(body.nominal.outline, body.nominal.at(0.5), nominal.outline, nominal.at(0.5)).direction;
  const BodyPoint back{-forth.x, -forth.y};
  const double margin = allowance(body) + (other != nullptr ? allowance(*other) : 0);
  corners_.resize(2 * (body.nominal.outline.corners.size() + nominal.outline.corners.size()));
  bool measured = false, found = false;
  for (const bool ends : {false, true}) {
    const auto pose = [&](const MovingBody& of) -> const Pose& { return ends ? of.to : of.from; };
    const auto shift = [&](const BodyRuns& of) {
      return greatest_shift(of.nominal.outline, ends ? of.now : of.then, forth);
    };
    const double gap = -support(nominal.outline, pose(nominal), back) -
                       support(body.nominal.outline, pose(body.nominal), forth) - margin;
    if (gap > shift(body) + (other != nullptr ? shift(*other) : 0)) continue;
    float* next = corners_.data();
    const auto project = [&](const BodyRuns& of, BodyPoint direction) {
      const Outline& outline = of.nominal.outline;
      const double heading = pose(of.nominal).heading, cosine = std::cos(heading), sine = std::sin(heading);
      const double ahead = cosine * direction.x + sine * direction.y,
                   aside = cosine * direction.y - sine * direction.x;
      const double farthest = support({outline.corners}, {0, 0, heading}, direction);
      const float* const first = next;
      for (const auto [x, y] : outline.corners) {
        *next++ = static_cast<float>(ahead * x + aside * y - farthest);
        *next++ = static_cast<float>(aside * x - ahead * y);
      }
      return simd::Projection{ends ? of.after : of.before,
                              static_cast<float>(direction.x),
                              static_cast<float>(direction.y),
                              first,
                              static_cast<int>(outline.corners.size()),
                              static_cast<float>(outline.lever)};
    };
    const std::array<simd::Projection, 2> sides = {
        project(body, forth), other != nullptr ? project(*other, back) : simd::Projection{}};
    if (!std::exchange(measured, true)) std::fill_n(excess_[0], width_, 0.F);
    found = CCMRMP_DISPATCH(raise_extent)(
        sides.data(), other != nullptr ? 2 : 1,
        std::nextafter(static_cast<float>(gap), -std::numeric_limits<float>::infinity()), width_, excess_[0]);
  }
  Runs doubtful;
  for (int run = 0; found && run < runs_; ++run) {
    if (excess_[0][run] > 0) doubtful.set(run);
  }
  return doubtful;
}

}  // namespace ccmrmp
