# With CMAKE_UNITY_BUILD the core is compiled as three files. Most of the compiler's time goes into parsing and
# instantiating Eigen and the standard library, which it then does three times and not for every source. Names
# that are local to a file must be distinct within their group and namespace.
set(searches roadmap search crowd)
set(robots legged wheeled fleet)

set_target_properties(ccmrmp_core PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source ${core_sources})
  string(REGEX REPLACE ".*/src/ccmrmp/([a-z]+)/.*" "\\1" folder ${source})
  if(CCMRMP_UNITY_BY_FOLDER)
    set(group ${folder})
  elseif(folder IN_LIST searches)
    set(group searches)
  elseif(folder IN_LIST robots)
    set(group robots)
  else()
    set(group foundations)
  endif()
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

# Each file takes the compiler up to 2 GB, so Ninja compiles no more at once than a small board has room for.
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR jobs "1 + ${megabytes} / 3000")
set_property(GLOBAL APPEND PROPERTY JOB_POOLS ccmrmp_large_files=${jobs})
set_target_properties(ccmrmp_core PROPERTIES JOB_POOL_COMPILE ccmrmp_large_files)
