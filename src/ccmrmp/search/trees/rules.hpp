// All that the three trees differ in: which node grows next, and which new nodes are kept.
#pragma once

#include <memory>

#include "ccmrmp/search/options.hpp"
#include "ccmrmp/search/trees/belief_space.hpp"

namespace ccmrmp {

class Rule {
 public:
  virtual ~Rule() = default;

  /// The node to grow toward `target`.
  virtual int select(const Probe& target, Random& random) = 0;
  /// Whether to keep the newest node, which lies at `probe`.
  virtual bool admit(int node, const Probe& probe) = 0;
  /// Whether it is sure not to keep a node at `probe` that costs this much or more.
  [[nodiscard]] virtual bool dominated(const Probe& /*probe*/, double /*cost*/) const { return false; }
  /// Called whenever the iterations have doubled.
  virtual void refine() {}
  /// How many nodes can be selected.
  [[nodiscard]] virtual int active() const = 0;
};

/// `kind` is not `guided`. `space` and `nodes` must outlive the rule.
std::unique_ptr<Rule> make_rule(LowLevelKind kind, const BeliefSpace& space, const Nodes& nodes);

}  // namespace ccmrmp
