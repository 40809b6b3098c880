#include "ccmrmp/risk/checker.hpp"

#include <numbers>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/grid.hpp"
#include "ccmrmp/risk/normal.hpp"
#include "ccmrmp/risk/polytope.hpp"

namespace ccmrmp {
namespace {

Spread sum_of(const Spread& a, const Spread& b, int dim) {
  if (!a.round || !b.round) return {a.cov + b.cov, dim};
  Spread sum = a;
  sum.cov += b.cov;
  sum.variance += b.variance;
  sum.deviation = std::sqrt(sum.variance);
  return sum;
}

}  // namespace

Method method_named(std::string_view name) {
  if (name == "exact") return Method::exact;
  if (name == "contour") return Method::contour;
  if (name == "polytope") return Method::polytope;
  if (name == "grid") return Method::grid;
  throw InvalidInput(message("checker is '", name, "'; it must be exact, contour, polytope or grid"));
}

Checker::Checker(const Problem& problem, const ObstacleIndex& index, CheckerOptions options, double tolerance)
    : index_(&index),
      options_(options),
      shares_(problem, index, options.allocation),
      obstacle_risk_(index, tolerance),
      dim_(index.workspace().dim),
      contour_(options.method == Method::contour ? ball_quantile(1 - problem.p_safe, dim_) : 0),
      // Two deviations add up to at most sqrt(2) times that of the offset. 0.99 leaves room for the tail's
      // table.
      pair_deviations_(std::max(normal_quantile(0.99 * std::min(tolerance, shares_.each_robot)),
                                std::numbers::sqrt2 * contour_)) {
  if (options.grid_cells < 1 || options.grid_cells > kMostGridCells) {
    throw InvalidInput(
        message("grid_cells is ", options.grid_cells, "; it must be from 1 to ", kMostGridCells));
  }
}

double Checker::pair(const Vec3& offset, const Spread& a, const Spread& b, double contact) const {
  const double gap = offset.norm() - contact, deviation = std::sqrt(a.variance + b.variance);
  if (gap > pair_deviations_ * deviation) return normal_tail_upper(gap / deviation);
  if (options_.method == Method::contour && gap <= contour_ * (a.deviation + b.deviation)) return 1;
  const double risk = near_pair(offset, a, b, contact);
  return risk <= shares_.each_robot ? risk : 1;
}

double Checker::near_pair(const Vec3& offset, const Spread& a, const Spread& b, double contact) const {
  if (options_.method == Method::polytope)
    return polytope_ball_upper(offset, sum_of(a, b, dim_), contact, dim_);
  if (options_.method == Method::grid)
    return grid_ball_upper(offset, sum_of(a, b, dim_), contact, dim_, options_.grid_cells);
  if (a.round && b.round)
    return round_ball_upper(offset.squaredNorm(), a.variance + b.variance, contact, dim_);
  return ball_upper(offset, sum_of(a, b, dim_), contact, dim_);
}

double Checker::obstacles(const Vec3& center, const Spread& spread, double radius, Shortlist* near) const {
  if (options_.method == Method::contour) {
    const double contour = radius + contour_ * spread.deviation;
    if (index_->clearance(center, contour) < contour) return 1;
  }
  const bool summed = options_.method == Method::polytope || options_.method == Method::grid;
  double risk = 0;
  if (summed) {
    risk = obstacle_by_obstacle(center, spread, radius);
  } else {
    risk = near != nullptr ? obstacle_risk_.upper(center, spread, radius, *near)
                           : obstacle_risk_.upper(center, spread, radius);
  }
  if (!summed && risk > shares_.each_obstacle && obstacle_by_obstacle(center, spread, radius) >= 1) risk = 1;
  return risk <= shares_.all_obstacles + obstacle_risk_.tolerance() ? risk : 1;
}

double Checker::obstacle_by_obstacle(const Vec3& center, const Spread& spread, double radius) const {
  const Body body{center, spread, radius, dim_};
  const double reach = obstacle_risk_.reach();
  const auto bound = [&](const Piece& piece) {
    const bool grid = options_.method == Method::grid;
    if (piece.kind == Piece::Kind::interior) {
      const Polygon& polygon = index_->polygon(piece);
      return grid ? grid_upper(body, polygon, options_.grid_cells, reach) : polytope_upper(body, polygon);
    }
    if (grid && piece.kind != Piece::Kind::wall) return grid_upper(body, piece, options_.grid_cells, reach);
    return options_.method == Method::polytope ? polytope_upper(body, piece) : piece_upper(body, piece);
  };
  double sum = obstacle_risk_.tolerance();
  index_->for_each_near(center, radius + reach * spread.deviation, [&](const Piece& piece) {
    if (piece.is_edge() || sum >= 1) return;
    const double risk = bound(piece);
    sum += risk <= shares_.each_obstacle ? risk : 1;
  });
  return std::min(1.0, sum);
}

}  // namespace ccmrmp
