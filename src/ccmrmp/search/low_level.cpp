#include "ccmrmp/search/low_level.hpp"

#include <utility>

#include "ccmrmp/search/escort/escort.hpp"
#include "ccmrmp/search/guided/guided.hpp"

namespace ccmrmp {
namespace {

/// The guided search at growing efforts.
class Guided final : public LowLevel {
 public:
  Guided(Assignment assignment, Atlas& atlas)
      : assignment_(std::move(assignment)), atlas_(&atlas), effort_(assignment_.effort) {}

  std::optional<Paths> run(const Deadline& deadline) override {
    constexpr int kHighestEffort = 7;
    const int effort = std::min(effort_++, kHighestEffort);
    const auto plan = has_escorts(assignment_) ? plan_with_escorts : plan_jointly;
    ++assignment_.seed;
    return plan(assignment_, *atlas_, effort, deadline);
  }

 private:
  Assignment assignment_;
  Atlas* atlas_;
  int effort_;
};

}  // namespace

std::unique_ptr<LowLevel> make_low_level(Assignment assignment, Atlas& atlas) {
  return std::make_unique<Guided>(std::move(assignment), atlas);
}

}  // namespace ccmrmp
