#include "ccmrmp/search/low_level.hpp"

#include <utility>

#include "ccmrmp/search/escort/escort.hpp"
#include "ccmrmp/search/guided/guided.hpp"
#include "ccmrmp/search/trees/tree_search.hpp"

namespace ccmrmp {
namespace {

/// The guided search at growing efforts. After a few failures, a belief tree grows beside it.
class Guided final : public LowLevel {
 public:
  Guided(Request request, LatticeCache& lattices)
      : request_(std::move(request)), lattices_(&lattices), effort_(request_.effort) {}

  std::optional<Paths> run(const Deadline& deadline) override {
    constexpr int kHighestEffort = 7;
    const int effort = std::min(effort_++, kHighestEffort);
    const auto plan = has_escorts(request_) ? plan_with_escorts : plan_jointly;
    ++request_.seed;
    auto paths = plan(request_, *lattices_, effort, deadline);
    if (paths || ++failures_ < kTuning.best_first.failures_before_tree) return paths;
    if (!fallback_) fallback_ = make_tree_search(request_, LowLevelKind::rrt);
    return fallback_->run(deadline);
  }

 private:
  Request request_;
  LatticeCache* lattices_;
  int effort_, failures_ = 0;
  std::unique_ptr<LowLevel> fallback_;
};

}  // namespace

std::unique_ptr<LowLevel> make_low_level(Request request, LatticeCache& lattices) {
  const LowLevelKind kind = request.world->options.low_level;
  if (kind != LowLevelKind::guided) return make_tree_search(std::move(request), kind);
  return std::make_unique<Guided>(std::move(request), lattices);
}

}  // namespace ccmrmp
