#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { ALIGNMENT = 64 }; /* a cache line, and the widest vector */

struct gff_arena_block {
    struct gff_arena_block *earlier;
};

void *gff_arena_take(gff_arena *arena, size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size) return NULL;
    struct gff_arena_block *block = calloc(1, sizeof *block + ALIGNMENT + count * size);
    if (!block) return NULL;
    block->earlier = arena->latest;
    arena->latest = block;
    char *start = (char *)(block + 1);
    return start + (-(uintptr_t)start & (ALIGNMENT - 1));
}

void gff_arena_free(gff_arena *arena)
{
    for (struct gff_arena_block *block; (block = arena->latest); free(block))
        arena->latest = block->earlier;
}
