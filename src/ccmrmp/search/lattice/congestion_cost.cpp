#include "ccmrmp/search/lattice/congestion_cost.hpp"

namespace ccmrmp {

void CongestionCost::list_taken(int tile, std::vector<int>& vertices) const {
  vertices.clear();
  const double safety_radius = agent_->robot->radius + agent_->type->typical.deviation;
  const double margin = safety_radius + reservations_->widest_body();
  const Vec3 corner = lattice_->point(tile);
  const double side = (Lattice::kTileSide - 1) * lattice_->spacing();
  reservations_->for_each_parked(
      corner.array() - margin, corner.array() + side + margin, [&](const TrackEnd& other) {
        const Vec3& there = other.position;
        if (other.arrival >
            departure_ + kTuning.field.parked_by * agent_->dynamics().cruise_steps(there - start_))
          return;
        const double near = safety_radius + other.radius;
        lattice_->around(there, near, [&](int vertex) {
          if ((lattice_->point(vertex) - there).squaredNorm() < near * near) vertices.push_back(vertex);
        });
      });
}

}  // namespace ccmrmp
