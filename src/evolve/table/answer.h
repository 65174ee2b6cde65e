/* From the solutions of runs to histograms. An answer is a sum of runs, since a correction is found
 * as the difference of two. */
#ifndef GFF_EVOLVE_TABLE_ANSWER_H
#define GFF_EVOLVE_TABLE_ANSWER_H

#include "evolve/table/run.h"

enum { GFF_MOST_TERMS = 3 };

/* The runs have solved for the same start, and their signs add up to 1. */
typedef struct {
    size_t count;
    const gff_table_run *runs[GFF_MOST_TERMS];
    double signs[GFF_MOST_TERMS];
} gff_answer;

/* From the lowest end of its grids to the highest. */
gff_range gff_answer_range(const gff_answer *answer);

/* Fills in `binned` on its edges, as gff_solutions_bin does. */
bool gff_answer_bin(const gff_answer *answer, size_t segment, size_t column, bool is_signed,
                    gff_binned *binned);

/* By column, the distance between two answers. */
bool gff_answer_distances(gff_answer fine, gff_answer coarse, size_t segment,
                          double distances[GFF_MAX_PARTONS]);

#endif
