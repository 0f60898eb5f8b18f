/* Sequentially consistent operations on a shared 32-bit counter, and a way to let another thread run. */
#ifndef RINGFAST_ATOMIC_H
#define RINGFAST_ATOMIC_H

#include <stdint.h>

#ifdef _WIN32
#include <intrin.h>
__declspec(dllimport) int __stdcall SwitchToThread(void);
static inline int32_t peek(int32_t *counter) { return _InterlockedOr((long *)counter, 0); }
static inline int32_t add_to(int32_t *counter, int32_t more) { return _InterlockedExchangeAdd((long *)counter, more) + more; }
static inline int change(int32_t *counter, int32_t from, int32_t to) { return _InterlockedCompareExchange((long *)counter, to, from) == from; }
static inline void give_way(void) { SwitchToThread(); }
#else
#include <sched.h>
static inline int32_t peek(int32_t *counter) { return __atomic_load_n(counter, __ATOMIC_SEQ_CST); }
static inline int32_t add_to(int32_t *counter, int32_t more) { return __atomic_add_fetch(counter, more, __ATOMIC_SEQ_CST); }
static inline int change(int32_t *counter, int32_t from, int32_t to) { return __sync_bool_compare_and_swap(counter, from, to); }
static inline void give_way(void) { sched_yield(); }
#endif

#endif
