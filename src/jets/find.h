/* Finding the jets of one event, by FastJet's definitions and with four-vector recombination. */
#ifndef GFF_JETS_FIND_H
#define GFF_JETS_FIND_H

#include "jets/cluster.h"

typedef struct {
    gff_metric metric;
    double p;         /* -1 for anti-kt, 0 for Cambridge/Aachen, 1 for kt */
    double radius;    /* positive */
    bool durham;      /* e+e- kt with no beam: ignores the three above, and needs `exclusive` */
    size_t exclusive; /* how many jets to stop at; 0 for inclusive jets */
} gff_jet_definition;

typedef struct {
    gff_particle momentum;        /* the sum of its constituents */
    double hardness;              /* its energy for e+e-, and its pt for pp */
    const uint32_t *constituents; /* their indices in the event, increasing */
    size_t count;
} gff_found_jet;

/* All zeroes to start with. The jets are valid until the next event, which reuses the memory. */
typedef struct {
    gff_found_jet *jets; /* hardest first */
    size_t jet_count;

    gff_history history;
    uint32_t *indices;
    size_t capacity;
} gff_finder;

/* An event with fewer particles than `exclusive` gives one jet for each. A large event polls the
 * task, so away from the task's own thread pass one whose `poll` is NULL. */
bool gff_find_jets(gff_finder *finder, const gff_jet_definition *definition,
                   const gff_particle *particles, size_t count, gff_task *task);

/* Whether an event of so many particles takes well under a second, unless they crowd together. */
bool gff_finds_quickly(const gff_jet_definition *definition, size_t count);

void gff_finder_free(gff_finder *finder);

#endif
