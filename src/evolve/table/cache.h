/* Index tables, kept for when a recursion is evolved on the same grid again. */
#ifndef GFF_EVOLVE_TABLE_CACHE_H
#define GFF_EVOLVE_TABLE_CACHE_H

#include "evolve/table/table.h"

/* All zeroes is an empty cache. */
typedef struct {
    struct gff_kept_table *latest;
    size_t built; /* so far */
} gff_table_cache;

/* Finds or builds a table, which lasts until it is given back. `identity` stands for xhat. */
const gff_table *gff_borrow_table(gff_table_cache *cache, const gff_recursion *xhat,
                                  long long identity, const gff_sampling *sampling, gff_task *task);

/* Takes NULL too. */
void gff_return_table(const gff_table *table);

void gff_table_cache_free(gff_table_cache *cache);

#endif
