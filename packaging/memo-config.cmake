# find_package(memo) gives the targets memo::memo (memo.h) and memo::channels (memo_channels.h),
# and memo_PRELOAD, the path of the library for LD_PRELOAD.

# /lib may be a link to /usr/lib, and then only the real path has include/ beside it.
get_filename_component(_memo_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_memo_prefix "${_memo_prefix}/../../.." ABSOLUTE)
set(memo_PRELOAD "${_memo_prefix}/lib/libmemo.so")

if(NOT TARGET memo::memo)
    add_library(memo::memo INTERFACE IMPORTED)
    set_target_properties(memo::memo PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${_memo_prefix}/include"
        INTERFACE_LINK_LIBRARIES "pthread;dl;m")
    add_library(memo::channels STATIC IMPORTED)
    set_target_properties(memo::channels PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${_memo_prefix}/include"
        IMPORTED_LOCATION "${_memo_prefix}/lib/libmemo_channels.a")
endif()
unset(_memo_prefix)
