# Defines leapstream::leapstream (shared), leapstream::static and, if Fortran is enabled, leapstream::fortran.

get_filename_component(_leapstream_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

if(NOT TARGET leapstream::leapstream)
  add_library(leapstream::leapstream SHARED IMPORTED)
  set_target_properties(leapstream::leapstream PROPERTIES
    IMPORTED_LOCATION "${_leapstream_prefix}/lib/libleapstream_c${CMAKE_SHARED_LIBRARY_SUFFIX}"
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES "${_leapstream_prefix}/include")

  add_library(leapstream::static STATIC IMPORTED)
  set_target_properties(leapstream::static PROPERTIES
    IMPORTED_LOCATION "${_leapstream_prefix}/lib/libleapstream_c.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_leapstream_prefix}/include"
    INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")
endif()

# A compiled module suits only the compiler that made it, so the project's own compiles the source.
if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET leapstream::fortran)
  set(_leapstream_modules "${CMAKE_CURRENT_BINARY_DIR}/leapstream_modules")
  add_library(leapstream_fortran STATIC EXCLUDE_FROM_ALL "${_leapstream_prefix}/include/leapstream/leapstream.f90")
  set_target_properties(leapstream_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${_leapstream_modules}"
    POSITION_INDEPENDENT_CODE TRUE)
  # Threads call it, so no local variable may be static.
  if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
    target_compile_options(leapstream_fortran PRIVATE -frecursive)
  elseif(CMAKE_Fortran_COMPILER_ID MATCHES "^Intel")
    target_compile_options(leapstream_fortran PRIVATE -recursive)
  endif()
  target_include_directories(leapstream_fortran INTERFACE "${_leapstream_modules}")
  target_link_libraries(leapstream_fortran PUBLIC leapstream::leapstream)
  add_library(leapstream::fortran ALIAS leapstream_fortran)
  unset(_leapstream_modules)
endif()

unset(_leapstream_prefix)
