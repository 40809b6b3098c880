#include "ccmrmp/search/trees/tree_search.hpp"

#include <utility>

#include "ccmrmp/search/trees/belief_tree.hpp"

namespace ccmrmp {
namespace {

constexpr long kLeastIterations = 512;  ///< of a run, for each member; each effort doubles them
constexpr int kHighestEffort = 8;
constexpr std::size_t kMostBytes = std::size_t{128} << 20U;  ///< a tree that outgrows them starts again

class TreeSearch final : public LowLevel {
 public:
  TreeSearch(Assignment assignment, LowLevelKind kind)
      : assignment_(std::move(assignment)),
        kind_(kind),
        effort_(assignment_.effort),
        patience_(run_length()) {}

  std::optional<Paths> run(const Deadline& deadline) override {
    if (!tree_ || tree_->bytes() > kMostBytes) tree_.emplace(assignment_, kind_, trees_++);
    const long length = run_length();
    ++effort_;
    long end = spent_ + length;
    for (; spent_ < end && !deadline.expired() && tree_->bytes() <= kMostBytes; ++spent_) {
      tree_->tolerate(tolerance());
      tree_->iterate(deadline);
      if (tree_->has_plan()) end = std::min(end, spent_ + polish(length));
    }
    return tree_->paths(deadline);
  }

 private:
  [[nodiscard]] long run_length() const {
    return std::ssize(assignment_.group) * (kLeastIterations << std::clamp(effort_, 0, kHighestEffort));
  }

  [[nodiscard]] Tolerance tolerance() const {
    if (spent_ < patience_ / 8) return Tolerance::courteous;
    return assignment_.strict || spent_ < patience_ / 2 ? Tolerance::clear : Tolerance::clashing;
  }

  /// The iterations to spend on bettering a plan.
  [[nodiscard]] long polish(long length) const {
    if (tree_->tally().clashes > 0) return length / 8;
    return kind_ == LowLevelKind::sst ? length / 32 : 0;
  }

  Assignment assignment_;
  LowLevelKind kind_;
  int effort_;
  long patience_, spent_ = 0;
  std::uint64_t trees_ = 0;
  std::optional<BeliefTree> tree_;
};

}  // namespace

std::unique_ptr<LowLevel> make_tree_search(Assignment assignment, LowLevelKind kind) {
  return std::make_unique<TreeSearch>(std::move(assignment), kind);
}

}  // namespace ccmrmp
