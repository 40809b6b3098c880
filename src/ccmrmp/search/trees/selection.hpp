// All that the three trees differ in: which node grows next, and which new nodes are kept.
#pragma once

#include <memory>

#include "ccmrmp/search/setup/options.hpp"
#include "ccmrmp/search/trees/belief_space.hpp"

namespace ccmrmp {

class Selection {
 public:
  virtual ~Selection() = default;

  /// The node to grow toward `target`.
  virtual int select(const BeliefPoint& target, Random& random) = 0;
  /// Whether to keep the newest node, which lies at `point`.
  virtual bool admit(int node, const BeliefPoint& point) = 0;
  /// Whether it is sure not to keep a node at `point` that costs this much or more.
  [[nodiscard]] virtual bool dominated(const BeliefPoint& /*point*/, double /*cost*/) const { return false; }
  /// Called whenever the iterations have doubled.
  virtual void refine() {}
  /// How many nodes can be selected.
  [[nodiscard]] virtual int active() const = 0;
};

/// `kind` is not `guided`. `space` and `nodes` must outlive the result.
std::unique_ptr<Selection> make_selection(LowLevelKind kind, const BeliefSpace& space, const Nodes& nodes);

}  // namespace ccmrmp
