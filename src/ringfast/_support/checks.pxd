# Self-checks for the checked build (see setup.py). Under `if CHECKED:` they cost other builds nothing.
#
# A kernel cannot raise from its inner loops, so a failed check ends the process, as a sanitizer's does.

from .types cimport i64


cdef extern from * nogil:
    """
    #include <stdio.h>
    #include <stdlib.h>

    #ifndef RINGFAST_CHECKED
    #define RINGFAST_CHECKED 0
    #endif

    static inline void ringfast_expect(const char *what, long long predicted, long long counted) {
        if (predicted != counted) {
            fprintf(stderr, "ringfast: %s: predicted %lld, counted %lld\\n", what, predicted, counted);
            abort();
        }
    }
    """
    const bint CHECKED "RINGFAST_CHECKED"
    void expect "ringfast_expect"(const char* what, i64 predicted, i64 counted)
