#include "ccmrmp/simd/dispatch.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp::simd {
namespace {

constexpr std::array<const char*, 4> kNames = {"portable", "neon", "avx2", "avx512"};

InstructionSet widest() {
#ifdef CCMRMP_X86_KERNELS
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) return InstructionSet::avx512;
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return InstructionSet::avx2;
#endif
#ifdef CCMRMP_ARM_KERNELS
  return InstructionSet::neon;  // every 64-bit ARM processor has it
#else
  return InstructionSet::portable;
#endif
}

bool is_available(InstructionSet set) {
  return set == InstructionSet::portable || set == widest() ||
         (set == InstructionSet::avx2 && widest() == InstructionSet::avx512);
}

InstructionSet parse(std::string_view wanted) {
  const std::ptrdiff_t index = std::ranges::find(kNames, wanted) - kNames.begin();
  if (index == std::ssize(kNames))
    throw InvalidInput(message("CCMRMP_SIMD is '", wanted, "'; it must be portable, neon, avx2 or avx512"));
  const auto set = static_cast<InstructionSet>(index);
  if (is_available(set)) return set;
  throw InvalidInput(
      message("CCMRMP_SIMD is '", wanted, "', which this machine lacks; its widest set is ", name(widest())));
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
