// Whether a region of space joins a start to a goal, by approximate cell decomposition (Brooks and
// Lozano-Pérez 1985): search the cells of a quadtree or octree that are not wholly blocked, check the path,
// and split the cells on which the check fails.
#pragma once

#include <cstdint>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/geometry/workspace.hpp"

namespace ccmrmp {

/// Tells where a robot's centre may be. A cube is given by its centre and half its side.
class CellClassifier {
 public:
  enum class Cell : std::uint8_t {
    free,
    mixed,     ///< with a free centre
    doubtful,  ///< mixed, with a blocked centre
    blocked,   ///< all over, with its boundary. Only this answer has to be certain
  };

  virtual ~CellClassifier() = default;
  /// `parked` asks about staying there to the end, and not about passing. With a `half` of 0 it judges a
  /// point.
  [[nodiscard]] virtual Cell classify(const Vec3& center, double half, bool parked) const = 0;
};

struct Connection {
  enum class Kind : std::uint8_t {
    joined,
    start_enclosed,
    goal_enclosed,
    goal_blocked,  ///< there is nowhere to park in it
    unknown,       ///< the work or the time ran out
  };

  [[nodiscard]] bool is_cut() const { return kind != Kind::joined && kind != Kind::unknown; }

  Kind kind;
  std::vector<Vec3> path = {};  ///< if joined
};

/// The sides of cells.
struct Resolution {
  double
      usual;  ///< a larger mixed cell is split at first sight. With a map, its resolution times a power of 2
  double finest;  ///< a cell this small counts as free unless it is blocked
  double check;   ///< the spacing of the points at which a path is checked
};

Connection connect(const Workspace& workspace, const CellClassifier& space, const Vec3& start,
                   const Sphere& goal, const Resolution& resolution, const Deadline& deadline);

}  // namespace ccmrmp
