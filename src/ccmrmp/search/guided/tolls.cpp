#include "ccmrmp/search/guided/tolls.hpp"

namespace ccmrmp {

void Tolls::list_taken(int tile, std::vector<int>& vertices) const {
  vertices.clear();
  const double berth = agent_->robot->radius + agent_->breed->typical.deviation;
  const double margin = berth + ledger_->widest_body();
  const Vec3 corner = lattice_->point(tile);
  const double side = (Lattice::kTileSide - 1) * lattice_->spacing();
  ledger_->for_each_parked(
      corner.array() - margin, corner.array() + side + margin, [&](const TrackEnd& other) {
        const Vec3& there = other.position;
        if (other.arrival > departure_ + 1.5 * agent_->dynamics().cruise_steps(there - start_)) return;
        const double near = berth + other.radius;
        lattice_->around(there, near, [&](int vertex) {
          if ((lattice_->point(vertex) - there).squaredNorm() < near * near) vertices.push_back(vertex);
        });
      });
}

}  // namespace ccmrmp
