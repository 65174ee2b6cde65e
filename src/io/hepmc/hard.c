#include "io/hepmc/hard.h"
#include "jets/particle.h"

#include <math.h>
#include <stdlib.h>

/* Status codes: HepMC's own; Pythia 8's outgoing; and ThePEG's for all that is not physical. */
enum { DOCUMENTATION = 3, OUTGOING = 23, HERWIG_INTERNAL = 11 };

enum {
    MOST_DOCUMENTED = 50, /* more are a whole parton shower, to which LHCb gives the same status */
    MOST_STEPS = 256      /* through a diagram and its decays; this ends a record with a loop */
};

/* GeV. Above the mass of a b quark, which is the most that Herwig gives a parton on its shell. */
#define OFF_SHELL 6.0

/* Relative to the energies. Files with five or six digits still pass. */
#define ROUNDING 1e-3

bool gff_record_add(gff_event_record *record, const gff_record_entry *entry, gff_error *error)
{
    enum { FIRST_CAPACITY = 1024 }; /* about one pp event */
    if (record->count == GFF_MAX_PARTICLES) return true;
    if (record->count == record->capacity) {
        size_t capacity = record->count ? 2 * record->count : FIRST_CAPACITY;
        gff_record_entry *grown = reallocarray(record->entries, capacity, sizeof *grown);
        if (!grown) return gff_out_of_memory(error);
        record->entries = grown, record->capacity = capacity;
    }
    record->entries[record->count++] = *entry;
    return true;
}

void gff_record_set_end(gff_event_record *record, int32_t id, int32_t vertex)
{
    if (id >= 1 && (size_t)id <= record->count && record->entries[id - 1].id == id)
        record->entries[id - 1].end = vertex;
}

typedef const gff_record_entry *entry_ref;

/* The search for the partons of one event. */
typedef struct {
    entry_ref first, end;
    gff_particle *partons;
    size_t count, steps;
    gff_particle total; /* of all that leaves the diagram */
} search;

static bool is_parton(int32_t pdgid)
{
    return pdgid == GFF_PARTON_GLUON || (pdgid != 0 && abs(pdgid) <= 6);
}

static void take(search *self, entry_ref entry)
{
    if (is_parton(entry->particle.pdgid) && self->count < GFF_MAX_HARD_PARTONS)
        self->partons[self->count++] = entry->particle;
}

static bool has_documented_child(const search *self, entry_ref mother)
{
    for (entry_ref entry = self->first; entry < self->end && mother->end != 0; entry++)
        if (entry->status == DOCUMENTATION && entry->start == mother->end) return true;
    return false;
}

static void take_by_status(search *self)
{
    size_t documented = 0;
    for (entry_ref entry = self->first; entry < self->end; entry++) {
        documented += entry->status == DOCUMENTATION;
        if (abs(entry->status) == OUTGOING) take(self, entry);
    }
    if (self->count > 0 || documented == 0 || documented > MOST_DOCUMENTED) return;
    for (entry_ref entry = self->first; entry < self->end; entry++)
        if (entry->status == DOCUMENTATION && !has_documented_child(self, entry)) take(self, entry);
}

typedef struct {
    size_t in, out;
    entry_ref mother, child;
    bool internal; /* a child has Herwig's status */
} vertex;

/* `child` is one of the species `pdgid`, if there is any. */
static vertex vertex_named(const search *self, int32_t name, int32_t pdgid)
{
    vertex found = {0};
    for (entry_ref entry = self->first; entry < self->end && name != 0; entry++) {
        if (entry->end == name) found.in++, found.mother = entry;
        if (entry->start != name) continue;
        found.out++, found.internal |= entry->status == HERWIG_INTERNAL;
        if (entry->particle.pdgid == pdgid) found.child = entry;
    }
    return found;
}

static double mass_squared(const gff_particle *p)
{
    return p->e * p->e - p->px * p->px - p->py * p->py - p->pz * p->pz;
}

/* Top quarks, bosons and new particles, whose decay products Pythia counts as outgoing too. */
static bool is_resonance(int32_t pdgid)
{
    int32_t id = abs(pdgid);
    return id == 6 || (id >= 23 && id <= 42) || (id > 1000000 && id < 9000000);
}

/* A parton is taken as its last copy, which has had its recoil from the shower. */
static void take_outgoing(search *self, entry_ref entry)
{
    int32_t pdgid = entry->particle.pdgid;
    bool resonance = is_resonance(pdgid);
    vertex next = vertex_named(self, entry->end, pdgid);
    while (next.child && next.in == 1 && (resonance || next.out == 1) && ++self->steps < MOST_STEPS)
        entry = next.child, next = vertex_named(self, entry->end, pdgid);
    if (!resonance || next.in != 1 || next.out < 2) {
        take(self, entry);
        return;
    }
    for (entry_ref child = self->first; child < self->end; child++)
        if (child->start == entry->end && ++self->steps < MOST_STEPS) take_outgoing(self, child);
}

/* Herwig records the propagators of a diagram. One is alone in leaving an annihilation, or joins
 * the other incoming line, or branches at once while off its shell; an outgoing parton is first
 * copied for the shower. */
static bool is_propagator(const search *self, entry_ref entry, vertex from)
{
    vertex next = vertex_named(self, entry->end, 0);
    double squared = mass_squared(&entry->particle);
    if (next.out == 0 || (is_resonance(entry->particle.pdgid) && squared > 0)) return false;
    if (squared < -ROUNDING * ROUNDING * entry->particle.e * entry->particle.e &&
        (next.in > 1 || next.out > 1))
        return true;
    return (from.out == 1 && from.in > 1 && next.out > 1) ||
           (next.in == 1 && next.out > 1 && squared > OFF_SHELL * OFF_SHELL);
}

static void leave_diagram(search *self, int32_t name)
{
    vertex from = vertex_named(self, name, 0);
    for (entry_ref entry = self->first; entry < self->end; entry++) {
        if (entry->start != name || ++self->steps >= MOST_STEPS) continue;
        if (is_propagator(self, entry, from)) {
            leave_diagram(self, entry->end);
        } else {
            self->total = gff_particle_sum(&self->total, &entry->particle);
            take_outgoing(self, entry);
        }
    }
}

/* HepMC3 gives the vertices that it left out the unused numbers, in the order of their children. */
static int32_t unlisted_vertex(const search *self, int32_t number)
{
    size_t count = (size_t)(self->end - self->first), rank = (size_t)-number;
    if (number >= 0 || rank > count) return 0;
    bool *listed = calloc(2 * (count + 1), sizeof *listed), *seen = listed + count + 1;
    int32_t found = 0;
    for (entry_ref entry = self->first; listed && entry < self->end; entry++)
        if (entry->start < 0 && entry->start > number && !listed[-entry->start])
            listed[-entry->start] = true, rank--;
    for (entry_ref entry = self->first; listed && entry < self->end && rank > 0; entry++)
        if (entry->start > 0 && (size_t)entry->start <= count && !seen[entry->start])
            seen[entry->start] = true, found = --rank == 0 ? entry->start : 0;
    free(listed);
    return found;
}

/* In ThePEG the signal vertex is where the first incoming parton ends. Those partons run along the
 * beam, so what leaves the whole diagram has no pt in all. */
static void take_by_signal_vertex(search *self, int32_t name)
{
    if (vertex_named(self, name, 0).out == 0) name = unlisted_vertex(self, name);
    vertex signal = vertex_named(self, name, 0);
    entry_ref mother = signal.mother;
    if (!mother || !signal.internal) {
        for (entry_ref entry = self->first; name < 0 && entry < self->end; entry++)
            if (entry->start == name) take(self, entry);
        return;
    }
    if (gff_pt(&mother->particle) > ROUNDING * mother->particle.e) return;
    leave_diagram(self, name);
    bool whole = gff_pt(&self->total) <= ROUNDING * self->total.e &&
                 mass_squared(&self->total) > ROUNDING * ROUNDING * self->total.e * self->total.e;
    if (!whole || self->steps >= MOST_STEPS) self->count = 0;
}

size_t gff_hard_partons(const gff_event_record *record, gff_particle partons[GFF_MAX_HARD_PARTONS])
{
    if (record->count == 0) return 0;
    search self = {
        .first = record->entries, .end = record->entries + record->count, .partons = partons};
    take_by_status(&self);
    if (self.count == 0 && record->signal_vertex != 0)
        take_by_signal_vertex(&self, record->signal_vertex);
    return self.count;
}
