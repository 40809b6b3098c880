#pragma once

#include <utility>
#include <vector>

#include "ccmrmp/base/random.hpp"

namespace ccmrmp {

/// Fisher–Yates. Unlike std::shuffle, it gives the same order with every standard library.
template <class Item>
void shuffle(std::vector<Item>& items, Random& random) {
  for (int i = static_cast<int>(items.size()) - 1; i > 0; --i)
    std::swap(items[i], items[random.below(i + 1)]);
}

}  // namespace ccmrmp
