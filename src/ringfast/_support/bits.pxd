# Sets of nodes as rows of 64-bit words: node v is bit v % 64 of word v // 64.

from .types cimport i32, u64


cdef extern from "bits.h" nogil:
    int lowest_bit(u64 word)
    int highest_bit(u64 word)


cdef inline u64 bit(i32 node) noexcept nogil:
    return (<u64>1) << (node & 63)


cdef inline u64 bits_from(i32 node) noexcept nogil:
    """The bits of the node's word, from the node upwards."""
    return (~<u64>0) << (node & 63)
