/* A checksum of results' bits, for apps whose results are too many to print. */
#ifndef APPS_INPUT_CHECKSUM_H
#define APPS_INPUT_CHECKSUM_H

#include <stdint.h>
#include <string.h>

/* 64-bit FNV-1a over each value's bytes, lowest first. */
#define CHECKSUM_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t checksum_add(uint64_t checksum, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    for (int shift = 0; shift < 64; shift += 8)
        checksum = (checksum ^ ((bits >> shift) & 0xff)) * UINT64_C(0x100000001b3);
    return checksum;
}

#endif
