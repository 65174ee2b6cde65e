#include "io/selection.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

/* A jet with less than this share of a parton's hardness lies near it by chance. */
#define LEAST_SHARE 0.1

static bool has_cuts(const gff_selection *selection)
{
    return selection->min_energy > 0 || selection->min_pt > 0 || isfinite(selection->max_rapidity);
}

static bool passes(const gff_selection *selection, const gff_particle *jet)
{
    return jet->e >= selection->min_energy && gff_pt(jet) >= selection->min_pt &&
           fabs(gff_rapidity(jet)) <= selection->max_rapidity;
}

void gff_select_last_jet(const gff_selection *selection, gff_batch *batch)
{
    gff_jet *jet = &batch->jets[batch->jet_count - 1];
    if (selection->parton != GFF_PARTON_UNKNOWN) jet->parton = selection->parton;
    if (!has_cuts(selection) || jet->count == 0) return;
    gff_particle total = gff_total_momentum(batch->particles + jet->first, jet->count);
    if (passes(selection, &total)) return;
    batch->jet_count--;
    gff_batch_drop_open_jet(batch);
}

static size_t without_neutrinos(gff_particle *particles, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t id = abs(particles[i].pdgid);
        if (id != 12 && id != 14 && id != 16) particles[kept++] = particles[i];
    }
    return kept;
}

/* An angle for e+e-, and a distance in rapidity and azimuth for pp. */
static double distance(gff_metric metric, const gff_particle *a, const gff_particle *b)
{
    double cross_z = a->px * b->py - a->py * b->px, dot_xy = a->px * b->px + a->py * b->py;
    if (metric == GFF_METRIC_PP)
        return hypot(gff_rapidity(a) - gff_rapidity(b), atan2(cross_z, dot_xy));
    double cross_xy = hypot(a->py * b->pz - a->pz * b->py, a->pz * b->px - a->px * b->pz);
    return atan2(hypot(cross_xy, cross_z), dot_xy + a->pz * b->pz);
}

/* Takes the nearest parton off the list, so that no softer jet gets it too. */
static int32_t claim_parton(const gff_selection *selection, gff_input *input,
                            const gff_particle *jet)
{
    gff_particle *nearest = NULL;
    gff_metric metric = selection->definition.metric;
    double least = selection->match;
    for (size_t i = 0; i < input->hard_count; i++) {
        if (gff_hardness(jet, metric) < LEAST_SHARE * gff_hardness(&input->hard[i], metric))
            continue;
        double apart = distance(metric, jet, &input->hard[i]);
        if (apart < least) nearest = &input->hard[i], least = apart;
    }
    if (!nearest) return GFF_PARTON_UNKNOWN;
    int32_t parton = nearest->pdgid;
    *nearest = input->hard[--input->hard_count];
    return parton;
}

static bool add_jet(const gff_found_jet *found, int32_t parton, const gff_batch *event,
                    gff_batch *jets, gff_input *input)
{
    for (size_t i = 0; i < found->count; i++)
        if (!gff_input_add(input, jets, event->particles[found->constituents[i]])) return false;
    return gff_input_close(input, jets, parton, event->jets->weight, event->jets->event);
}

bool gff_select_from_event(const gff_selection *selection, gff_input *input, gff_finder *finder,
                           gff_batch *event, gff_batch *jets)
{
    size_t count = event->particle_count, taken = 0;
    if (!selection->neutrinos) count = without_neutrinos(event->particles, count);
    if (count < selection->definition.exclusive)
        gff_count_oddity(input, GFF_TOO_FEW, "%lld", (long long)event->jets->event);
    if (count == 0) return true;
    if (!gff_find_jets(finder, &selection->definition, event->particles, count, &input->task))
        return false;
    for (size_t i = 0; i < finder->jet_count; i++) {
        const gff_found_jet *found = &finder->jets[i];
        int32_t parton = claim_parton(selection, input, &found->momentum);
        if (parton == GFF_PARTON_UNKNOWN) parton = event->jets->parton;
        if (selection->parton != GFF_PARTON_UNKNOWN) parton = selection->parton;
        if (!passes(selection, &found->momentum)) continue;
        if (!add_jet(found, parton, event, jets, input)) return false;
        if (++taken == selection->hardest) break;
    }
    return true;
}
