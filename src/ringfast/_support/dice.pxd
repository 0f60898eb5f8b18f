# Seeded random numbers (SplitMix64). Each kernel owns its state, so threads never share a stream.

from .types cimport i32, u64


cdef inline u64 scramble(u64 word) noexcept nogil:
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline u64 roll(u64* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    return scramble(state[0])


cdef inline i32 below(u64* state, i32 count) noexcept nogil:
    """One of 0 to count - 1."""
    return <i32>(((roll(state) >> 32) * <u64>count) >> 32)


cdef inline double chance(u64* state) noexcept nogil:
    """A number from 0 up to 1."""
    return <double>(roll(state) >> 11) * (1.0 / 9007199254740992.0)
