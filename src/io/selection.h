/* From a record to the jets that are wanted of it. */
#ifndef GFF_IO_SELECTION_H
#define GFF_IO_SELECTION_H

#include "io/input.h"
#include "jets/find.h"

typedef struct {
    bool find;                     /* records are events, to find jets in */
    gff_jet_definition definition; /* its metric also serves without `find` */
    bool neutrinos;                /* keep them when finding jets */
    size_t hardest;                /* how many jets of an event pass; 0 for all */
    double match;                  /* how far from its parton a jet may lie */
    double min_energy, min_pt, max_rapidity;
    int32_t parton; /* the label of every jet, unless it is GFF_PARTON_UNKNOWN */
} gff_selection;

/* Applies the cuts and the label to the last jet of `batch`, which may remove it. */
void gff_select_last_jet(const gff_selection *selection, gff_batch *batch);

/* Adds to `jets` those of the one record in `event`, whose particles it may rearrange. */
bool gff_select_from_event(const gff_selection *selection, gff_input *input, gff_finder *finder,
                           gff_batch *event, gff_batch *jets);

#endif
