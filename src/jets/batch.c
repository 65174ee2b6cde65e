#include "jets/batch.h"
#include <stdlib.h>

static size_t doubled(size_t capacity)
{
    return capacity ? 2 * capacity : 256;
}

static size_t closed_particles(const gff_batch *batch)
{
    if (batch->jet_count == 0) return 0;
    const gff_jet *last = &batch->jets[batch->jet_count - 1];
    return last->first + last->count;
}

bool gff_batch_add_particle(gff_batch *batch, gff_particle particle, gff_error *error)
{
    if (batch->particle_count == batch->particle_capacity) {
        size_t capacity = doubled(batch->particle_capacity);
        gff_particle *grown = reallocarray(batch->particles, capacity, sizeof *grown);
        if (!grown) return gff_out_of_memory(error);
        batch->particles = grown, batch->particle_capacity = capacity;
    }
    batch->particles[batch->particle_count++] = particle;
    return true;
}

bool gff_batch_close_jet(gff_batch *batch, int32_t parton, double weight, gff_error *error)
{
    if (batch->jet_count == batch->jet_capacity) {
        size_t capacity = doubled(batch->jet_capacity);
        gff_jet *grown = reallocarray(batch->jets, capacity, sizeof *grown);
        if (!grown) return gff_out_of_memory(error);
        batch->jets = grown, batch->jet_capacity = capacity;
    }
    size_t first = closed_particles(batch);
    batch->jets[batch->jet_count++] =
        (gff_jet){first, batch->particle_count - first, weight, parton, -1};
    return true;
}

size_t gff_batch_open_count(const gff_batch *batch)
{
    return batch->particle_count - closed_particles(batch);
}

void gff_batch_drop_open_jet(gff_batch *batch)
{
    batch->particle_count = closed_particles(batch);
}

void gff_batch_clear(gff_batch *batch)
{
    batch->particle_count = batch->jet_count = 0;
}

void gff_batch_free(gff_batch *batch)
{
    free(batch->particles);
    free(batch->jets);
    *batch = (gff_batch){0};
}
