# Hints that memory will soon be written, or only read, so that the cache misses of a scattered loop overlap.

cdef extern from * nogil:
    """
    #if defined(__GNUC__)
    #define ringfast_prefetch(address) __builtin_prefetch(address, 1)
    #define ringfast_preload(address) __builtin_prefetch(address, 0)
    #else
    #define ringfast_prefetch(address) ((void)(address))
    #define ringfast_preload(address) ((void)(address))
    #endif
    """
    void prefetch "ringfast_prefetch"(const void* address)
    void preload "ringfast_preload"(const void* address)
