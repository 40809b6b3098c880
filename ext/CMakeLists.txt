file(GLOB binding_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
ccmrmp_compile_options(_core)
if(NOT MSVC)
  target_compile_options(_core PRIVATE -O1)  # conversion code: build time matters more than speed
endif()
target_link_libraries(_core PRIVATE ccmrmp::core)
install(TARGETS _core LIBRARY DESTINATION ccmrmp_fast)
