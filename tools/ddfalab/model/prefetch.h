/* A large site is far bigger than the caches. Memory answers many requests at once nearly as fast as it does one. */
#pragma once

#include <stddef.h>

#define CACHE_LINE 64

/* Starts loading size bytes, at least one. The compiler may drop a call that is not inlined, as having no effect. */
__attribute__((always_inline)) static inline void prefetch_bytes(const void *start, size_t size)
{
    for (size_t offset = 0; offset < size - 1; offset += CACHE_LINE)
        __builtin_prefetch((const char *)start + offset);
    __builtin_prefetch((const char *)start + size - 1);
}
