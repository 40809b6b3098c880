#pragma once

#include <array>
#include <cmath>

#include "ccmrmp/belief/spread.hpp"
#include "ccmrmp/geometry/piece.hpp"

namespace ccmrmp {

/// A disc or ball whose centre is normally distributed. It borrows its spread.
struct Body {
  Vec3 center;
  const Spread& spread;
  double radius;
  int dim;

  double deviation_along(const Vec3& direction) const {
    return spread.round ? spread.deviation : std::sqrt(std::max(0.0, direction.dot(spread.cov * direction)));
  }
};

/// At least the chance that the body touches one convex piece.
double piece_upper(const Body& body, const Piece& piece);

/// Bounds the chance of touching any of many pieces, without paying for each: pieces that lie behind one
/// plane form a group, which costs the lesser of that half-space and the sum of its pieces. So the pixels of
/// a wall cost about one half-space, and the whole never costs more than the sum over pieces.
///
/// Any order is sound; by `remoteness` (separating_plane.hpp) is tight. A polygon's edges stand for all of
/// it, since the planes leave a convex region about the body's nominal centre, which no edge enters.
class HalfSpaceBound {
 public:
  explicit HalfSpaceBound(const Body& body) : body_(body) {}

  /// Borrows the piece.
  void add(const Piece& piece);
  double upper() const;

 private:
  struct Plane {
    Vec3 normal;
    double distance;       ///< from the body's centre
    double per_deviation;  ///< 1 / deviation along the normal
    double half_space;     ///< the chance of touching what lies behind it
  };
  struct Group {
    Plane plane;
    double sum;     ///< over its pieces; 1 once it is known to exceed the half-space
    double fitted;  ///< the half-space when the normal was last chosen
    int newest;     ///< in `members_`; kUnlisted if some found no room there, and then the plane cannot turn
  };
  struct Member {
    const Piece* piece;
    int older;
  };
  static constexpr int kNone = -1, kUnlisted = -2, kMostMembers = 256;

  Plane turned(const Group& group, const Piece& piece) const;
  Plane turned_by_metric(const Group& group, const Piece& piece) const;
  void enlist(Group& group, const Piece& piece);

  const Body& body_;
  std::array<Group, 24> groups_;
  std::array<Member, kMostMembers> members_;
  int group_count_ = 0, member_count_ = 0;
  double ungrouped_ = 0;
};

}  // namespace ccmrmp
