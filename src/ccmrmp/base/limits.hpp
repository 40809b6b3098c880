#pragma once

namespace ccmrmp {

inline constexpr int kMaxSteps = 200'000;  ///< the longest plan that is searched for or certified

}  // namespace ccmrmp
