#include "ccmrmp/simd/dispatch.hpp"

#include <array>
#include <atomic>
#include <cstdlib>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp::simd {
namespace {

constexpr std::array<const char*, 3> kNames = {"portable", "avx2", "avx512"};

InstructionSet widest() {
#ifdef CCMRMP_X86_KERNELS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return InstructionSet::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return InstructionSet::avx2;
#endif
  return InstructionSet::portable;
}

InstructionSet parse(std::string_view wanted) {
  for (const auto set : {InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512}) {
    if (wanted != name(set)) continue;
    if (set <= widest()) return set;
    throw InvalidInput(
        message("CCMRMP_SIMD is '", wanted, "', but the widest set on this machine is ", name(widest())));
  }
  throw InvalidInput(message("CCMRMP_SIMD is '", wanted, "'; it must be portable, avx2 or avx512"));
}

std::atomic<InstructionSet>& chosen() {
  static std::atomic<InstructionSet> set = [] {
    const char* wanted = std::getenv("CCMRMP_SIMD");
    return wanted == nullptr || *wanted == '\0' ? widest() : parse(wanted);
  }();
  return set;
}

}  // namespace

InstructionSet active() { return chosen().load(std::memory_order_relaxed); }
void use(std::string_view name) { chosen() = parse(name); }
const char* name(InstructionSet set) { return kNames.at(static_cast<std::size_t>(set)); }

}  // namespace ccmrmp::simd
