/* GFF_VECTORISED before a static function compiles it for several instruction sets; the best one
 * is picked when the program starts. ARM64 always has its vector unit, and needs no choice.
 * Clang 14 exports the chooser, so no two such functions may have one name.
 * GFF_HAS("avx2") tells whether that version, or a better one, is in use. */
#ifndef GFF_BASE_SIMD_H
#define GFF_BASE_SIMD_H

#include <stdbool.h>
#include <stdlib.h> /* defines __GLIBC__, whose loader makes the choice */

/* The loader would run the chooser before ThreadSanitizer is ready for it. */
#if defined(__SANITIZE_THREAD__)
#define GFF_ONE_INSTRUCTION_SET
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define GFF_ONE_INSTRUCTION_SET
#endif
#endif

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(GFF_ONE_INSTRUCTION_SET)
#define GFF_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#define GFF_HAS(instructions) __builtin_cpu_supports(instructions)
#else
#define GFF_VECTORISED
#define GFF_HAS(instructions) false
#endif

/* For helpers of a vectorised function, which must be compiled into each version of it. */
#define GFF_INLINE static inline __attribute__((always_inline))

#endif
