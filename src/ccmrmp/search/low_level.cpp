#include "ccmrmp/search/low_level.hpp"

#include <utility>

#include "ccmrmp/search/escort/escort.hpp"
#include "ccmrmp/search/guided/guided.hpp"
#include "ccmrmp/search/trees/tree_search.hpp"

namespace ccmrmp {
namespace {

/// The guided search at growing efforts. From its third failure on, a belief tree grows beside it.
class Guided final : public LowLevel {
 public:
  Guided(Assignment assignment, Atlas& atlas)
      : assignment_(std::move(assignment)), atlas_(&atlas), effort_(assignment_.effort) {}

  std::optional<Paths> run(const Deadline& deadline) override {
    constexpr int kHighestEffort = 7;
    const int effort = std::min(effort_++, kHighestEffort);
    const auto plan = has_escorts(assignment_) ? plan_with_escorts : plan_jointly;
    ++assignment_.seed;
    auto paths = plan(assignment_, *atlas_, effort, deadline);
    if (paths || ++failures_ < 3) return paths;
    if (!fallback_) fallback_ = make_tree_search(assignment_, LowLevelKind::rrt);
    return fallback_->run(deadline);
  }

 private:
  Assignment assignment_;
  Atlas* atlas_;
  int effort_, failures_ = 0;
  std::unique_ptr<LowLevel> fallback_;
};

}  // namespace

std::unique_ptr<LowLevel> make_low_level(Assignment assignment, Atlas& atlas) {
  const LowLevelKind kind = assignment.world->options.low_level;
  if (kind != LowLevelKind::guided) return make_tree_search(std::move(assignment), kind);
  return std::make_unique<Guided>(std::move(assignment), atlas);
}

}  // namespace ccmrmp
