#include "jets/find.h"

#include "jets/particle.h"
#include "jets/tiles.h"

#include <math.h>
#include <stdlib.h>

/* In place of a node's jet. */
#define NO_JET UINT32_MAX
#define UNSEEN (UINT32_MAX - 1)

static gff_clustering clustering_of(const gff_jet_definition *definition)
{
    if (definition->durham)
        return (gff_clustering){GFF_METRIC_EE, 1, INFINITY,
                                definition->exclusive ? definition->exclusive : 1};
    return (gff_clustering){definition->metric, definition->p,
                            gff_separation(definition->metric, definition->radius),
                            definition->exclusive};
}

/* `indices` holds the constituents, then the jet of each node, of which there are twice as many. */
static bool reserve(gff_finder *finder, size_t count, gff_error *error)
{
    if (count <= finder->capacity) return true;
    free(finder->jets);
    free(finder->indices);
    finder->jets = calloc(count, sizeof *finder->jets);
    finder->indices = calloc(3 * count, sizeof *finder->indices);
    finder->capacity = finder->jets && finder->indices ? count : 0;
    return finder->capacity > 0 || gff_out_of_memory(error);
}

static uint32_t open_jet(gff_finder *finder)
{
    finder->jets[finder->jet_count] = (gff_found_jet){0};
    return (uint32_t)finder->jet_count++;
}

/* Walks the history backwards. Inclusive jets are the nodes that reached the beam, and exclusive
 * ones those that no step used. */
static void assign_nodes(gff_finder *finder, size_t count, bool inclusive, uint32_t *jet_of)
{
    const gff_history *history = &finder->history;
    for (size_t node = 0; node < count + history->step_count; node++)
        jet_of[node] = UNSEEN;
    for (size_t i = history->step_count; i-- > 0;) {
        gff_step step = history->steps[i];
        if (step.second == GFF_BEAM) {
            jet_of[step.first] = inclusive ? open_jet(finder) : NO_JET;
            continue;
        }
        uint32_t jet = jet_of[count + i];
        jet_of[step.first] = jet_of[step.second] = jet == UNSEEN ? open_jet(finder) : jet;
    }
    for (size_t i = 0; i < count; i++)
        if (jet_of[i] == UNSEEN) jet_of[i] = open_jet(finder);
}

static void gather_constituents(gff_finder *finder, const gff_particle *particles, size_t count,
                                const uint32_t *jet_of)
{
    for (size_t i = 0; i < count; i++)
        if (jet_of[i] != NO_JET) finder->jets[jet_of[i]].count++;
    const uint32_t *next = finder->indices;
    for (gff_found_jet *jet = finder->jets; jet < finder->jets + finder->jet_count; jet++) {
        jet->constituents = next;
        next += jet->count;
        jet->count = 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        if (jet_of[i] == NO_JET) continue;
        gff_found_jet *jet = &finder->jets[jet_of[i]];
        finder->indices[(size_t)(jet->constituents - finder->indices) + jet->count++] = i;
        jet->momentum = gff_particle_sum(&jet->momentum, &particles[i]);
    }
}

static int harder_first(const void *first, const void *second)
{
    const gff_found_jet *a = first, *b = second;
    if (a->hardness != b->hardness) return a->hardness > b->hardness ? -1 : 1;
    return a->constituents[0] < b->constituents[0] ? -1 : 1;
}

bool gff_find_jets(gff_finder *finder, const gff_jet_definition *definition,
                   const gff_particle *particles, size_t count, gff_task *task)
{
    gff_clustering how = clustering_of(definition);
    finder->jet_count = 0;
    if (count == 0) return true;
    finder->history.particles = particles, finder->history.particle_count = count;
    if (!gff_cluster(&finder->history, 1, &how, task) || !reserve(finder, count, &task->error))
        return false;
    uint32_t *jet_of = finder->indices + count;
    assign_nodes(finder, count, how.remaining == 0, jet_of);
    gather_constituents(finder, particles, count, jet_of);
    for (size_t i = 0; i < finder->jet_count; i++)
        finder->jets[i].hardness = gff_hardness(&finder->jets[i].momentum, how.metric);
    qsort(finder->jets, finder->jet_count, sizeof *finder->jets, harder_first);
    return true;
}

bool gff_finds_quickly(const gff_jet_definition *definition, size_t count)
{
    enum { MOST_QUICK = 1 << 16 }; /* with tiles, at about a microsecond each */
    gff_clustering how = clustering_of(definition);
    return count <= MOST_QUICK && gff_uses_tiles(&how, count);
}

void gff_finder_free(gff_finder *finder)
{
    gff_history_free(&finder->history);
    free(finder->jets);
    free(finder->indices);
    *finder = (gff_finder){0};
}
