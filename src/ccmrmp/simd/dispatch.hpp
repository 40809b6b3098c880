// Chooses among the builds of a vector kernel at run time.
//
// A kernel is a header that declares it with CCMRMP_KERNEL, and a `.kernel.cpp` that defines it inside
// `namespace ccmrmp::simd::CCMRMP_ISA` in terms of pack.hpp. Callers write CCMRMP_DISPATCH(name)(...).
// A `.kernel.cpp` takes plain pointers and calls no inline function from outside that namespace (none of
// Eigen, none of <algorithm>): the linker could keep its AVX copy for the whole library.
#pragma once

#include <cstdint>
#include <string_view>

namespace ccmrmp::simd {

enum class InstructionSet : std::uint8_t { portable, neon, avx2, avx512 };

/// The widest set that this CPU has, or the one that the environment variable CCMRMP_SIMD names.
InstructionSet active();
/// Switches to "portable", "neon", "avx2" or "avx512". Throws InvalidInput if the CPU lacks it.
void use(std::string_view name);
const char* name(InstructionSet set);

template <class Kernel>
Kernel* pick(Kernel* portable, Kernel* neon) {
  return active() == InstructionSet::portable ? portable : neon;
}

template <class Kernel>
Kernel* pick(Kernel* portable, Kernel* avx2, Kernel* avx512) {
  const InstructionSet set = active();
  if (set == InstructionSet::portable) return portable;
  return set == InstructionSet::avx2 ? avx2 : avx512;
}

}  // namespace ccmrmp::simd

// clang-format off
#define CCMRMP_KERNEL(...) \
  namespace portable { __VA_ARGS__; } namespace neon { __VA_ARGS__; } \
  namespace avx2 { __VA_ARGS__; } namespace avx512 { __VA_ARGS__; }
// clang-format on

#ifdef CCMRMP_X86_KERNELS
#define CCMRMP_DISPATCH(kernel)                                                          \
  ::ccmrmp::simd::pick(&::ccmrmp::simd::portable::kernel, &::ccmrmp::simd::avx2::kernel, \
                       &::ccmrmp::simd::avx512::kernel)
#elif defined(CCMRMP_ARM_KERNELS)
#define CCMRMP_DISPATCH(kernel) \
  ::ccmrmp::simd::pick(&::ccmrmp::simd::portable::kernel, &::ccmrmp::simd::neon::kernel)
#else
#define CCMRMP_DISPATCH(kernel) (&::ccmrmp::simd::portable::kernel)
#endif
