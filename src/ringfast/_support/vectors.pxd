# A function that returns ``vectorised`` is compiled twice where the platform can choose at run time: for
# AVX2, and for any processor. It returns nothing. Both give the same results, as sums are never reordered.

cdef extern from * nogil:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define ringfast_vectorised __attribute__((target_clones("avx2", "default"))) void
    #else
    #define ringfast_vectorised void
    #endif
    """
    ctypedef void vectorised "ringfast_vectorised"
