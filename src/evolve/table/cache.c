#include "evolve/table/cache.h"

#include "base/arena.h"

#include <string.h>

/* Room for all the grids of some tens of usual evolutions, and half of the 100 MB in which an
 * evolution is meant to fit. */
static const size_t KEPT_BYTES = 48000000;

typedef struct gff_kept_table {
    gff_table table; /* first, so that its address is the entry's */
    struct gff_kept_table *earlier;
    long long identity;
    gff_sampling sampling;
    size_t borrowers;
    gff_arena memory; /* holds the entry itself */
} kept_table;

static bool is_same(const gff_sampling *a, const gff_sampling *b)
{
    if (a->cells != b->cells || a->soft_cells != b->soft_cells || a->step != b->step ||
        a->smooth_over != b->smooth_over)
        return false;
    for (size_t i = 0; i <= a->cells; i++)
        if (a->edges[i] != b->edges[i]) return false;
    return memcmp(a->atoms, b->atoms, a->cells * sizeof *a->atoms) == 0 &&
           memcmp(a->soft_edges, b->soft_edges, (a->soft_cells + 1) * sizeof *a->soft_edges) == 0;
}

static void free_entry(kept_table *entry)
{
    gff_arena memory = entry->memory;
    gff_table_free(&entry->table);
    gff_arena_free(&memory);
}

static void drop_oldest(gff_table_cache *cache)
{
    size_t bytes = 0;
    for (kept_table **link = &cache->latest, *entry; (entry = *link);) {
        bytes += entry->table.entry_count * sizeof(gff_entry);
        if (bytes > KEPT_BYTES && entry->borrowers == 0)
            *link = entry->earlier, free_entry(entry);
        else
            link = &entry->earlier;
    }
}

static kept_table *new_entry(long long identity, const gff_sampling *sampling)
{
    gff_arena memory = {0};
    kept_table *entry;
    double *edges, *atoms;
    size_t *soft_edges;
    if (!GFF_TAKE(&memory, entry, 1) || !GFF_TAKE(&memory, atoms, sampling->cells) ||
        !GFF_TAKE(&memory, edges, sampling->cells + 1) ||
        !GFF_TAKE(&memory, soft_edges, sampling->soft_cells + 1))
        return gff_arena_free(&memory), NULL;
    *entry = (kept_table){.identity = identity, .sampling = *sampling, .memory = memory};
    entry->sampling.edges = memcpy(edges, sampling->edges, (sampling->cells + 1) * sizeof *edges);
    entry->sampling.soft_edges =
        memcpy(soft_edges, sampling->soft_edges, (sampling->soft_cells + 1) * sizeof *soft_edges);
    entry->sampling.atoms = memcpy(atoms, sampling->atoms, sampling->cells * sizeof *atoms);
    return entry;
}

const gff_table *gff_borrow_table(gff_table_cache *cache, const gff_recursion *xhat,
                                  long long identity, const gff_sampling *sampling, gff_task *task)
{
    kept_table **link = &cache->latest, *entry;
    while ((entry = *link) && !(entry->identity == identity && is_same(&entry->sampling, sampling)))
        link = &entry->earlier;
    if (entry) {
        *link = entry->earlier;
    } else {
        drop_oldest(cache);
        if (!(entry = new_entry(identity, sampling)))
            return (void)gff_out_of_memory(&task->error), NULL;
        if (!gff_table_build(&entry->table, xhat, sampling, task)) return free_entry(entry), NULL;
        cache->built++;
    }
    entry->borrowers++;
    entry->earlier = cache->latest, cache->latest = entry;
    return &entry->table;
}

void gff_return_table(const gff_table *table)
{
    if (table) ((kept_table *)table)->borrowers--;
}

void gff_table_cache_free(gff_table_cache *cache)
{
    for (kept_table *entry; (entry = cache->latest); free_entry(entry))
        cache->latest = entry->earlier;
}
