# Boost and nlohmann/json are used as headers only: the system's if it has them, and otherwise those
# of the wheels that pyproject.toml names as build requirements.
option(RECONVERGE_HEADER_WHEELS "Ignore the system's Boost and nlohmann/json" OFF)

# A system copy counts only if its version, found by `pattern` in `header`, is at least `least`.
function(reconverge_find_headers variable header pattern least wheel debian_package)
  if(NOT RECONVERGE_HEADER_WHEELS)
    find_path(${variable}_SYSTEM ${header})
  endif()
  if(${variable}_SYSTEM)
    file(STRINGS ${${variable}_SYSTEM}/${header} line REGEX "${pattern}" LIMIT_COUNT 1)
    string(REGEX MATCH "[0-9]+" version "${line}")
    if(version GREATER_EQUAL least)
      set(${variable} ${${variable}_SYSTEM} PARENT_SCOPE)
      message(STATUS "${header}: from the system")
      return()
    endif()
  endif()
  if(Python_EXECUTABLE)
    execute_process(
      COMMAND ${Python_EXECUTABLE} -c
              "import importlib.util as u; print(u.find_spec('${wheel}').submodule_search_locations[0])"
      OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
  if(NOT EXISTS "${folder}/include/${header}")
    message(FATAL_ERROR "${header} is missing or too old. On Debian, install ${debian_package}.")
  endif()
  set(${variable} ${folder}/include PARENT_SCOPE)
  message(STATUS "${header}: from the wheel ${wheel}")
endfunction()

reconverge_find_headers(RECONVERGE_BOOST_INCLUDE boost/version.hpp "define BOOST_VERSION " 107400
                        libboost_headers libboost-dev)
reconverge_find_headers(RECONVERGE_JSON_INCLUDE nlohmann/json_fwd.hpp "version 3\\.(1[1-9]|[2-9][0-9])" 3
                        nlohmann_json nlohmann-json3-dev)
