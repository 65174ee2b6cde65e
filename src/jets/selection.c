#include "jets/selection.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

/* A jet with less than this share of a parton's hardness is taken to lie near it by chance.
 * The value is a judgement: a parton's own jet seldom keeps so little. */
#define LEAST_SHARE 0.1

enum {
    PIECE_PARTICLES = 2048, /* about a millisecond of clustering */
    MOST_UNPOLLED = 8192    /* with no tiles, a larger event takes a tenth of a second */
};

static bool cuts_particles(gff_particle_cuts cuts)
{
    return cuts.min_pt > 0 || cuts.min_energy > 0 || cuts.max_eta > 0;
}

static bool cuts_jets(const gff_selection *selection)
{
    return selection->min_energy > 0 || selection->min_pt > 0 || isfinite(selection->max_rapidity);
}

bool gff_has_cuts(const gff_selection *selection)
{
    return cuts_particles(selection->particles) || cuts_jets(selection);
}

static bool is_neutrino(const gff_particle *particle)
{
    int32_t id = abs(particle->pdgid);
    return id == 12 || id == 14 || id == 16;
}

/* pz = pt sinh(eta), so a particle with no pt is beyond any cut on eta. */
static bool particle_passes(gff_particle_cuts cuts, const gff_particle *particle)
{
    double pt = gff_pt(particle);
    return particle->e >= cuts.min_energy && pt >= cuts.min_pt &&
           (cuts.max_eta == 0 || (pt > 0 && fabs(particle->pz) <= pt * sinh(cuts.max_eta)));
}

size_t gff_select_particles(const gff_selection *selection, gff_batch *batch)
{
    gff_jet *jet = &batch->jets[batch->jet_count - 1];
    bool cut = cuts_particles(selection->particles),
         visible = selection->find && !selection->neutrinos;
    if (!cut && !visible) return jet->count;
    size_t end = jet->first;
    for (size_t i = jet->first; i < jet->first + jet->count; i++) {
        const gff_particle *particle = &batch->particles[i];
        if ((!visible || !is_neutrino(particle)) &&
            (!cut || particle_passes(selection->particles, particle)))
            batch->particles[end++] = *particle;
    }
    batch->particle_count = end;
    return jet->count = end - jet->first;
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
    if (jet->count > 0 && !cuts_jets(selection)) return;
    if (jet->count > 0) {
        gff_particle total = gff_total_momentum(batch->particles + jet->first, jet->count);
        if (passes(selection, &total)) return;
    }
    batch->jet_count--;
    gff_batch_drop_open_jet(batch);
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

/* The events from `first` to `end`, and the jets that one thread finds in them. */
typedef struct {
    size_t first, end;
    gff_batch jets;
} piece;

typedef struct {
    const gff_selection *selection;
    const gff_batch *events;
    gff_batch *partons;
    piece *pieces;
    gff_task polled; /* for the calling thread, which is worker 0 */
} finding;

/* Takes the nearest parton off the event's list, so that no softer jet gets it too. */
static int32_t claim_parton(const finding *job, size_t event, const gff_particle *jet)
{
    gff_jet *list = &job->partons->jets[event];
    gff_particle *all = job->partons->particles, *nearest = NULL;
    gff_metric metric = job->selection->definition.metric;
    double least = job->selection->match;
    for (size_t i = list->first; i < list->first + list->count; i++) {
        if (gff_hardness(jet, metric) < LEAST_SHARE * gff_hardness(&all[i], metric)) continue;
        double apart = distance(metric, jet, &all[i]);
        if (apart < least) nearest = &all[i], least = apart;
    }
    if (!nearest) return job->events->jets[event].parton;
    int32_t parton = nearest->pdgid;
    *nearest = all[list->first + --list->count];
    return parton;
}

static bool add_jet(gff_batch *jets, const gff_found_jet *found, const gff_particle *particles,
                    const gff_jet *event, int32_t parton, gff_error *error)
{
    if (!gff_batch_reserve(jets, found->count, error)) return false;
    for (size_t i = 0; i < found->count; i++)
        jets->particles[jets->particle_count++] = particles[found->constituents[i]];
    if (!gff_batch_close_jet(jets, parton, event->weight, error)) return false;
    jets->jets[jets->jet_count - 1].event = event->event;
    return true;
}

static bool select_from_event(const finding *job, size_t index, gff_finder *finder, gff_batch *jets,
                              gff_task *task)
{
    const gff_selection *selection = job->selection;
    const gff_jet *event = &job->events->jets[index];
    if (event->count == 0) return true;
    const gff_particle *particles = job->events->particles + event->first;
    if (!gff_find_jets(finder, &selection->definition, particles, event->count, task)) return false;
    for (size_t i = 0, taken = 0; i < finder->jet_count; i++) {
        const gff_found_jet *found = &finder->jets[i];
        int32_t parton = selection->parton != GFF_PARTON_UNKNOWN
                             ? selection->parton
                             : claim_parton(job, index, &found->momentum);
        if (!passes(selection, &found->momentum)) continue;
        if (!add_jet(jets, found, particles, event, parton, &task->error)) return false;
        if (++taken == selection->hardest) break;
    }
    return true;
}

static bool run_piece(void *context, size_t index, int worker, gff_error *error)
{
    const finding *job = context;
    piece *own = &job->pieces[index];
    gff_task task = worker == 0 ? job->polled : (gff_task){.threads = 1};
    gff_finder finder = {0};
    bool found = true;
    for (size_t i = own->first; found && i < own->end; i++)
        found = select_from_event(job, i, &finder, &own->jets, &task);
    gff_finder_free(&finder);
    if (!found) *error = task.error;
    return found;
}

static size_t divide_into_pieces(const gff_batch *events, piece *pieces)
{
    size_t count = 0;
    for (size_t i = 0, particles = PIECE_PARTICLES; i < events->jet_count; i++) {
        if (particles >= PIECE_PARTICLES) pieces[count++].first = i, particles = 0;
        pieces[count - 1].end = i + 1;
        particles += events->jets[i].count;
    }
    return count;
}

static bool needs_polling(const gff_selection *selection, const gff_batch *events)
{
    for (const gff_jet *event = events->jets; event < events->jets + events->jet_count; event++)
        if (event->count > MOST_UNPOLLED &&
            !gff_finds_quickly(&selection->definition, event->count))
            return true;
    return false;
}

bool gff_select_from_events(const gff_selection *selection, const gff_batch *events,
                            gff_batch *partons, gff_batch *jets, gff_task *task)
{
    if (events->jet_count == 0) return true;
    piece *pieces = calloc(events->particle_count / PIECE_PARTICLES + 1, sizeof *pieces);
    if (!pieces) return gff_out_of_memory(&task->error);
    size_t count = divide_into_pieces(events, pieces);
    bool serial = needs_polling(selection, events);
    finding job = {selection, events, partons, pieces, *task};
    bool found = gff_run_loop(task, (gff_loop){count, run_piece, &job, NULL, serial});
    for (piece *one = pieces; one < pieces + count; one++) {
        for (size_t i = 0; found && i < one->jets.jet_count; i++)
            found = gff_batch_copy_jet(jets, &one->jets, i, &task->error);
        gff_batch_free(&one->jets);
    }
    free(pieces);
    return found;
}
