/* The index of the lowest or highest set bit of a non-zero word. */
#ifndef RINGFAST_BITS_H
#define RINGFAST_BITS_H

#include <stdint.h>

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(uint64_t word) { unsigned long k; _BitScanForward64(&k, word); return (int)k; }
static inline int highest_bit(uint64_t word) { unsigned long k; _BitScanReverse64(&k, word); return (int)k; }
#else
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
#endif

#endif
