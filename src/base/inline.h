#pragma once

/* For a kernel that is compiled once for each constant that it is called with. */
#define FVP_INLINE static inline __attribute__((always_inline))
