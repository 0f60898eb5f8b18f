# A hint that memory will soon be written, so that the cache misses of a scattered loop overlap.

cdef extern from * nogil:
    """
    #if defined(__GNUC__)
    #define ringfast_prefetch(address) __builtin_prefetch(address, 1)
    #else
    #define ringfast_prefetch(address) ((void)(address))
    #endif
    """
    void prefetch "ringfast_prefetch"(const void* address)
