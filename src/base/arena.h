/* Memory that is freed all at once, for work with many small arrays and many ways to fail. */
#ifndef GFF_BASE_ARENA_H
#define GFF_BASE_ARENA_H

#include <stddef.h>

/* All zeroes is an empty arena. */
typedef struct {
    struct gff_arena_block *latest;
} gff_arena;

/* Zeroed room for `count` items, aligned for any vector; NULL without memory. */
void *gff_arena_take(gff_arena *arena, size_t count, size_t size);

#define GFF_TAKE(arena, pointer, count)                                                            \
    ((pointer) = gff_arena_take(arena, count, sizeof *(pointer)))

void gff_arena_free(gff_arena *arena);

#endif
