/* One step of Bellman-Ford for LANES roots at once. The compiler turns the inner loops into vector code. */
#ifndef RINGFAST_RELAX_H
#define RINGFAST_RELAX_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LANES 32

/* The loader picks the clone that the processor supports. That takes x86-64 and glibc. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "sse4.1", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif

/* Lower a node's row of distances by way of each edge into it, whose tail's row lies back[k] rows before.
   Return whether any distance fell. */
FOR_EACH_PROCESSOR
static int relax(int32_t *row, const int32_t *back, const int32_t *length, int32_t edges) {
    int32_t best[LANES], fell = 0;
    memcpy(best, row, sizeof best);
    for (int32_t k = 0; k < edges; k++) {
        const int32_t *tail = row - (ptrdiff_t)back[k] * LANES;
        for (int lane = 0; lane < LANES; lane++) {
            int32_t through = tail[lane] + length[k];
            best[lane] = through < best[lane] ? through : best[lane];
        }
    }
    for (int lane = 0; lane < LANES; lane++) fell |= best[lane] ^ row[lane];
    memcpy(row, best, sizeof best);
    return fell != 0;
}

#endif
