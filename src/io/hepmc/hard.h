/* Picking the outgoing partons of the hard process from an event record. */
#ifndef GFF_IO_HARD_H
#define GFF_IO_HARD_H

#include "io/input.h"

/* A particle of the record. `start` and `end` name its vertices; 0 is none. HepMC3 leaves out a
 * vertex that has one mother, and her id, which is positive, then names it. */
typedef struct {
    gff_particle particle;
    int32_t id, status, start, end;
} gff_record_entry;

/* All zeroes is an empty record. Free `entries`. */
typedef struct {
    gff_record_entry *entries;
    size_t count, capacity;
    int32_t signal_vertex;
} gff_event_record;

/* Keeps the first GFF_MAX_PARTICLES entries; the hard process comes early. */
bool gff_record_add(gff_event_record *record, const gff_record_entry *entry, gff_error *error);

/* For HepMC3, whose particles are numbered in order from 1. */
void gff_record_set_end(gff_event_record *record, int32_t id, int32_t vertex);

/* Takes the quarks and gluons of the first of these that has any: status 23 (Pythia 8); status 3
 * with no child of status 3 (Pythia 6, Sherpa); what leaves the diagram that starts at the signal
 * vertex (Herwig). None if that cannot be told. */
size_t gff_hard_partons(const gff_event_record *record, gff_particle partons[GFF_MAX_HARD_PARTONS]);

#endif
