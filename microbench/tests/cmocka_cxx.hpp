// cmocka for C++. Include it last: its macros clash with names in the standard library.
#ifndef MICROBENCH_TESTS_CMOCKA_CXX_HPP
#define MICROBENCH_TESTS_CMOCKA_CXX_HPP

#include <csetjmp>
#include <cstdarg>
#include <cstddef>
#include <cstdint>

extern "C" {
#include <cmocka.h>
}

#endif
