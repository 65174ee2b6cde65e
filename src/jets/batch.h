/* Jets, or whole events, in flat arrays: what readers fill and clustering reads. */
#ifndef GFF_JETS_BATCH_H
#define GFF_JETS_BATCH_H

#include "base/task.h"

#include <stdint.h>

/* Parton labels are PDG ids (21, +-1 to +-6), or one of these. The PDG leaves 81 to programs. */
enum { GFF_PARTON_UNKNOWN = 0, GFF_PARTON_ANY_QUARK = 81, GFF_PARTON_GLUON = 21 };

typedef enum {
    GFF_METRIC_EE, /* energies and angles */
    GFF_METRIC_PP  /* transverse momenta, rapidity and azimuth */
} gff_metric;

typedef enum {
    GFF_CHARGE_BY_ID,   /* the PDG id must tell */
    GFF_CHARGE_STATED,  /* the input gives it, which wins over the id */
    GFF_CHARGE_UNUSABLE /* the input gives a number that is no particle's charge */
} gff_charge_source;

/* In GeV; finite, with e >= 0. Rounding in a file can leave e just below |p|. */
typedef struct {
    double px, py, pz, e;
    int32_t pdgid;          /* 0 when unknown */
    int16_t three_charge;   /* where it is stated */
    uint16_t charge_source; /* a gff_charge_source; this size keeps a particle at 40 bytes */
} gff_particle;

typedef struct {
    size_t first, count; /* its particles in the batch */
    double weight;
    int32_t parton;
    int64_t event; /* the number of the event that it was found in, or -1 */
} gff_jet;

/* All zeroes is an empty batch. */
typedef struct {
    gff_particle *particles;
    gff_jet *jets;
    size_t particle_count, particle_capacity, jet_count, jet_capacity;
} gff_batch;

/* Particles are added first; closing a jet gives it all those since the previous jet. */
bool gff_batch_add_particle(gff_batch *batch, gff_particle particle, gff_error *error);
bool gff_batch_close_jet(gff_batch *batch, int32_t parton, double weight, gff_error *error);

bool gff_batch_add_particles(gff_batch *batch, const gff_particle *particles, size_t count,
                             gff_error *error);
bool gff_batch_copy_jet(gff_batch *batch, const gff_batch *from, size_t index, gff_error *error);
bool gff_batch_reserve(gff_batch *batch, size_t more, gff_error *error); /* room for particles */

size_t gff_batch_open_count(const gff_batch *batch); /* particles since the previous jet */
void gff_batch_drop_open_jet(gff_batch *batch);
void gff_batch_clear(gff_batch *batch); /* keeps its memory */
void gff_batch_free(gff_batch *batch);

#endif
