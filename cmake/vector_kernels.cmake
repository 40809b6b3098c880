# Compiles each *.kernel.cpp once per instruction set. Only these objects get -m flags, and
# simd/dispatch.hpp picks among them at run time, so the library runs on any CPU of its architecture.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS src/ccmrmp/*.kernel.cpp)

function(ccmrmp_add_kernels isa lanes)
  set(target ccmrmp_kernels_${isa})
  add_library(${target} OBJECT ${kernel_sources})
  ccmrmp_compile_options(${target})
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${target} PRIVATE src)
  target_compile_definitions(${target} PRIVATE CCMRMP_ISA=${isa} CCMRMP_LANES=${lanes})
  target_compile_options(${target} PRIVATE ${ARGN})
  target_sources(ccmrmp_core PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

# A universal macOS build names two architectures, matches neither, and gets the portable kernels alone.
set(architecture "${CMAKE_SYSTEM_PROCESSOR}")
if(CMAKE_OSX_ARCHITECTURES)
  set(architecture "${CMAKE_OSX_ARCHITECTURES}")
endif()

ccmrmp_add_kernels(portable 1)
if(NOT MSVC AND architecture MATCHES "^(x86_64|AMD64|amd64)$")
  ccmrmp_add_kernels(avx2 4 -mavx2 -mfma)
  ccmrmp_add_kernels(avx512 8 -mavx512f -mavx512dq -mfma)
  target_compile_definitions(ccmrmp_core PUBLIC CCMRMP_X86_KERNELS)
elseif(NOT MSVC AND architecture MATCHES "^(aarch64|arm64|ARM64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  ccmrmp_add_kernels(neon 2)
  target_compile_definitions(ccmrmp_core PUBLIC CCMRMP_ARM_KERNELS)
endif()
