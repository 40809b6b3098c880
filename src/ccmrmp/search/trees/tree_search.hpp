#pragma once

#include <memory>

#include "ccmrmp/search/validation/request.hpp"

namespace ccmrmp {

/// A low level that grows a belief tree of this `kind`, which is not `guided`, and keeps it between runs.
/// Where the problem allows cooperation, a group's members measure each other.
std::unique_ptr<LowLevel> make_tree_search(Request request, LowLevelKind kind);

}  // namespace ccmrmp
