#pragma once

#include <cstdint>
#include <vector>

namespace ccmrmp {

/// Counts 64-bit keys in an open-addressed table, which allocates only when it grows.
class Counter {
 public:
  [[nodiscard]] int count(std::uint64_t key) const { return slots_[find(key)].count; }

  /// Returns the count before.
  int add(std::uint64_t key) {
    if (2 * used_ >= slots_.size()) grow();
    Slot& slot = slots_[find(key)];
    slot.key = key;
    used_ += slot.count == 0 ? 1 : 0;
    return slot.count++;
  }

 private:
  struct Slot {
    std::uint64_t key = 0;
    int count = 0;
  };

  [[nodiscard]] std::size_t find(std::uint64_t key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t at = (key * 0x9e3779b97f4a7c15ULL >> 32U) & mask;
    while (slots_[at].count != 0 && slots_[at].key != key) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(4 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.count != 0) slots_[find(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(256);
  std::size_t used_ = 0;
};

}  // namespace ccmrmp
