#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ccmrmp/search/lattice/lattice_cache.hpp"
#include "ccmrmp/search/lattice/query.hpp"

namespace ccmrmp {

/// A place to come to rest, and the vertex from which it is reached in a straight line.
struct RestPoint {
  Vec3 point;
  int vertex;
  double price;        ///< in steps
  int free_from = -1;  ///< see MotionValidator::free_from; -1 until asked for
};

/// The heuristic for a query: the points at which it can end, and the cost-to-go from each vertex of a
/// lattice.
class Route {
 public:
  /// On the coarsest lattice that joins the query's ends. Every second step up in `effort` begins finer.
  static std::optional<Route> find(const Query& query, LatticeCache& lattices, int effort,
                                   const Request& request, const Deadline& deadline);

  /// Avoids these places from now on. Returns false if the detour is very long, or there is none.
  bool avoid(std::span<const Vec3> places);

  [[nodiscard]] bool avoids(const Vec3& place) const {
    return field_->obstructed(lattice_->vertex(lattice_->nearest(place)));
  }

  [[nodiscard]] const Lattice& lattice() const { return *lattice_; }
  /// In steps, with the prices of length and risk; infinite if there is no way.
  double cost_to_go(int vertex) { return in_steps((*field_)(vertex)); }
  /// See CostToGo::rough.
  double rough_cost_to_go(int vertex) { return in_steps(field_->rough(vertex)); }
  [[nodiscard]] int next_vertex(int vertex) const { return field_->next_vertex(vertex); }
  /// The vertices that the query's first position sees.
  [[nodiscard]] std::span<const int> entries() const { return entries_; }
  /// The cheapest first.
  std::span<RestPoint> spots_from(int vertex);
  int free_from(RestPoint& spot);
  /// A step before which it is unlikely to be able to end.
  [[nodiscard]] int earliest_end() const { return earliest_end_; }
  /// The cost from its first position.
  [[nodiscard]] double cost() const { return cost_; }

 private:
  Route(const Query& query, const World& world, std::shared_ptr<const Lattice> lattice,
        LatticeCache::Borrowed field);

  [[nodiscard]] double in_steps(int cost) const {
    return cost == CostToGo::kUnreachable ? std::numeric_limits<double>::infinity() : cost * steps_per_cost_;
  }
  void list_spots(const Deadline& deadline);
  void add_spot(const Vec3& point, int vertex, double surcharge);
  void find_earliest_end(const Deadline& deadline);
  void seed_field(const Request& request, int effort, const Deadline& deadline);
  bool find_entries();

  const Query* query_;
  const World* world_;
  std::shared_ptr<const Lattice> lattice_;
  LatticeCache::Borrowed field_;
  Vec3 start_;
  double steps_per_cost_;
  std::vector<RestPoint> spots_;  ///< by vertex
  std::vector<int> entries_;
  int earliest_end_ = 0;
  double cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace ccmrmp
