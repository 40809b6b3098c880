#include "ccmrmp/search/trees/tree_search.hpp"

#include <utility>

#include "ccmrmp/search/trees/belief_tree.hpp"

namespace ccmrmp {
namespace {

constexpr int kHighestEffort = 8;
constexpr std::size_t kMostBytes = std::size_t{128} << 20U;  ///< a tree that outgrows them starts again

class TreeSearch final : public LowLevel {
 public:
  TreeSearch(Request request, LowLevelKind kind)
      : request_(std::move(request)), kind_(kind), effort_(request_.effort), first_length_(run_length()) {}

  std::optional<Paths> run(const Deadline& deadline) override {
    if (!tree_ || tree_->bytes() > kMostBytes) tree_.emplace(request_, kind_, trees_++);
    const long length = run_length();
    ++effort_;
    long end = spent_ + length;
    for (; spent_ < end && !deadline.expired() && tree_->bytes() <= kMostBytes; ++spent_) {
      tree_->tolerate(tolerance());
      tree_->iterate(deadline);
      if (tree_->has_plan()) end = std::min(end, spent_ + refinement_iterations(length));
    }
    return tree_->paths(deadline);
  }

 private:
  [[nodiscard]] long run_length() const {
    return std::ssize(request_.group) *
           (kTuning.tree.least_iterations << std::clamp(effort_, 0, kHighestEffort));
  }

  [[nodiscard]] Tolerance tolerance() const {
    if (spent_ < first_length_ / 8) return Tolerance::cautious;
    return request_.strict || spent_ < first_length_ / 2 ? Tolerance::clear : Tolerance::conflicting;
  }

  /// The iterations to spend on bettering a plan.
  [[nodiscard]] long refinement_iterations(long length) const {
    if (tree_->branch_cost().conflicts > 0) return length / 8;
    return kind_ == LowLevelKind::sst ? length / 32 : 0;
  }

  Request request_;
  LowLevelKind kind_;
  int effort_;
  long first_length_, spent_ = 0;
  std::uint64_t trees_ = 0;
  std::optional<BeliefTree> tree_;
};

}  // namespace

std::unique_ptr<LowLevel> make_tree_search(Request request, LowLevelKind kind) {
  return std::make_unique<TreeSearch>(std::move(request), kind);
}

}  // namespace ccmrmp
