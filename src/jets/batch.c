#include "jets/batch.h"
#include <stdlib.h>
#include <string.h>

static size_t doubled(size_t capacity)
{
    enum { FIRST_CAPACITY = 256 }; /* a few jets' worth */
    return capacity ? 2 * capacity : FIRST_CAPACITY;
}

static size_t closed_particles(const gff_batch *batch)
{
    if (batch->jet_count == 0) return 0;
    const gff_jet *last = &batch->jets[batch->jet_count - 1];
    return last->first + last->count;
}

bool gff_batch_reserve(gff_batch *batch, size_t more, gff_error *error)
{
    size_t capacity = batch->particle_capacity;
    if (batch->particle_count + more <= capacity) return true;
    while (capacity < batch->particle_count + more)
        capacity = doubled(capacity);
    gff_particle *grown = reallocarray(batch->particles, capacity, sizeof *grown);
    if (!grown) return gff_out_of_memory(error);
    batch->particles = grown, batch->particle_capacity = capacity;
    return true;
}

bool gff_batch_add_particle(gff_batch *batch, gff_particle particle, gff_error *error)
{
    if (!gff_batch_reserve(batch, 1, error)) return false;
    batch->particles[batch->particle_count++] = particle;
    return true;
}

bool gff_batch_add_particles(gff_batch *batch, const gff_particle *particles, size_t count,
                             gff_error *error)
{
    if (count == 0) return true;
    if (!gff_batch_reserve(batch, count, error)) return false;
    memcpy(batch->particles + batch->particle_count, particles, count * sizeof *particles);
    batch->particle_count += count;
    return true;
}

bool gff_batch_copy_jet(gff_batch *batch, const gff_batch *from, size_t index, gff_error *error)
{
    const gff_jet *jet = &from->jets[index];
    if ((jet->count > 0 &&
         !gff_batch_add_particles(batch, from->particles + jet->first, jet->count, error)) ||
        !gff_batch_close_jet(batch, jet->parton, jet->weight, error))
        return false;
    batch->jets[batch->jet_count - 1].event = jet->event;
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
