/* From the jets or events of a file to the jets that are wanted: cuts, finding, and labels. */
#ifndef GFF_JETS_SELECTION_H
#define GFF_JETS_SELECTION_H

#include "jets/find.h"

typedef struct {
    double min_pt, min_energy;
    double max_eta; /* of |pseudorapidity|; 0 for no cut */
} gff_particle_cuts;

typedef struct {
    gff_particle_cuts particles;   /* they come first */
    bool find;                     /* records are events, to find jets in */
    gff_jet_definition definition; /* its metric also serves without `find` */
    bool neutrinos;                /* keep them when finding jets */
    size_t hardest;                /* how many jets of an event pass; 0 for all */
    double match;                  /* how far from its parton a jet may lie */
    double min_energy, min_pt, max_rapidity;
    int32_t parton; /* the label of every jet, unless it is GFF_PARTON_UNKNOWN */
} gff_selection;

/* Whether a particle or a jet can fail the selection. */
bool gff_has_cuts(const gff_selection *selection);

/* Takes the unwanted particles out of the batch's last jet or event. Returns how many are left. */
size_t gff_select_particles(const gff_selection *selection, gff_batch *batch);

/* Labels the batch's last jet, or drops it if it is empty or fails the cuts. */
void gff_select_last_jet(const gff_selection *selection, gff_batch *batch);

/* Adds the wanted jets of all `events`, in order, on the task's threads. Jet i of `partons` lists
 * the outgoing partons of the hard process of event i, and is used up. */
bool gff_select_from_events(const gff_selection *selection, const gff_batch *events,
                            gff_batch *partons, gff_batch *jets, gff_task *task);

#endif
