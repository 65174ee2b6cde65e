/* Picking the outgoing partons of the hard process from an event record. */
#ifndef GFF_IO_HARD_H
#define GFF_IO_HARD_H

#include "io/input.h"

/* A particle of the record. `start` and `end` name its vertices; 0 is none. */
typedef struct {
    gff_particle particle;
    int32_t id, status, start, end;
} gff_record_entry;

/* All zeroes at the start of an event. */
typedef struct {
    gff_record_entry entries[4 * GFF_MAX_HARD_PARTONS];
    size_t count;
    size_t documented; /* entries of status 3, kept or not */
    int32_t signal_vertex;
} gff_hard_process;

/* Keeps the entry if it may matter. */
void gff_hard_consider(gff_hard_process *process, const gff_record_entry *entry);

void gff_hard_set_end(gff_hard_process *process, int32_t id, int32_t vertex);

/* Takes the quarks and gluons of the first of these that has any: status 23 (Pythia 8); status 3
 * with no child of status 3 (Pythia 6, Sherpa); what leaves the signal vertex (Herwig). */
size_t gff_hard_partons(const gff_hard_process *process,
                        gff_particle partons[GFF_MAX_HARD_PARTONS]);

#endif
