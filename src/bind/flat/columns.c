#include "bind/flat/columns.h"
#include "io/decimal.h"
#include "io/input.h"
#include "jets/charge.h"

#include <math.h>
#include <string.h>

typedef double run[GFF_FLAT_RUN];

const char *gff_flat_fault(const gff_flat_jets *arrays)
{
    const gff_flat_column *all[] = {
        &arrays->px,     &arrays->py,       &arrays->pz,     &arrays->e,     &arrays->pt,
        &arrays->eta,    &arrays->rapidity, &arrays->phi,    &arrays->mass,  &arrays->pdgid,
        &arrays->charge, &arrays->status,   &arrays->parton, &arrays->weight};
    for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) // NOLINT(bugprone-sizeof-expression)
        if ((unsigned)all[i]->type > GFF_INT64) return "a column's type is not a gff_flat_type";
    if (!(arrays->px.data && arrays->py.data) && !(arrays->pt.data && arrays->phi.data))
        return "a momentum needs px and py, or pt and phi";
    if (!arrays->pz.data && !arrays->eta.data && !arrays->rapidity.data)
        return "a momentum needs pz, eta or rapidity";
    if (arrays->metric && strcmp(arrays->metric, "ee") != 0 && strcmp(arrays->metric, "pp") != 0)
        return "the metric must be ee or pp";
    return NULL;
}

/* By memcpy, since the fields of packed records need not be aligned. */
#define READ_AS(type)                                                                              \
    for (size_t i = 0, step = column->stride ? column->stride : sizeof(type); i < count; i++) {    \
        type item;                                                                                 \
        memcpy(&item, (const char *)column->data + (first + i) * step, sizeof item);               \
        numbers[i] = (double)item * factor;                                                        \
    }

/* False, with nothing written, if there is no such column. */
static bool read_column(const gff_flat_column *column, size_t first, size_t count, double factor,
                        double *numbers)
{
    if (!column->data) return false;
    switch (column->type) {
    case GFF_FLOAT32: READ_AS(float) break;
    case GFF_INT32: READ_AS(int32_t) break;
    case GFF_INT64: READ_AS(int64_t) break;
    default: READ_AS(double)
    }
    return true;
}

double gff_flat_number(const gff_flat_column *column, size_t index)
{
    double number = NAN;
    read_column(column, index, 1, 1, &number);
    return number;
}

typedef struct {
    const gff_flat_jets *arrays;
    size_t first, count;
    double unit;
    run px, py, pz, e, mass;
} momenta;

#define READ(name, factor, into)                                                                   \
    read_column(&self->arrays->name, self->first, self->count, factor, into)

static void read_transverse(momenta *self)
{
    run pt, phi;
    if (READ(px, self->unit, self->px) && READ(py, self->unit, self->py)) return;
    if (!READ(pt, self->unit, pt) || !READ(phi, 1, phi)) return;
    for (size_t i = 0; i < self->count; i++) {
        double size = pt[i] < 0 ? NAN : pt[i], angle = size == 0 ? 0 : phi[i];
        self->px[i] = size * cos(angle), self->py[i] = size * sin(angle);
    }
}

/* Where pt is 0, the direction is often a filler such as -999, and is not looked at. */
static void read_longitudinal(momenta *self, bool has_energy)
{
    run y;
    if (READ(pz, self->unit, self->pz)) return;
    bool is_eta = READ(eta, 1, y);
    if (!is_eta && !READ(rapidity, 1, y)) return;
    for (size_t i = 0; i < self->count; i++) {
        double pt2 = self->px[i] * self->px[i] + self->py[i] * self->py[i];
        double mass2 = is_eta ? 0 : self->mass[i] * self->mass[i];
        self->pz[i] = pt2 == 0                ? 0
                      : has_energy && !is_eta ? self->e[i] * tanh(y[i])
                                              : sqrt(pt2 + mass2) * sinh(y[i]);
    }
}

/* Rounding leaves some masses just below 0, which count as 0. */
static void read_momenta(momenta *self)
{
    bool has_energy = READ(e, self->unit, self->e);
    if (!has_energy) READ(mass, self->unit, self->mass);
    for (size_t i = 0; i < self->count; i++)
        self->mass[i] = self->mass[i] < 0 ? 0 : self->mass[i];
    read_transverse(self);
    read_longitudinal(self, has_energy);
    for (size_t i = 0; !has_energy && i < self->count; i++)
        self->e[i] = sqrt(self->px[i] * self->px[i] + self->py[i] * self->py[i] +
                          self->pz[i] * self->pz[i] + self->mass[i] * self->mass[i]);
}

static void read_species(const momenta *self, gff_particle *particles)
{
    run numbers;
    if (READ(pdgid, 1, numbers))
        for (size_t i = 0; i < self->count; i++) {
            if (gff_is_id(numbers[i]))
                particles[i].pdgid = (int32_t)numbers[i];
            else
                particles[i].e = NAN;
        }
    if (READ(charge, 1, numbers))
        for (size_t i = 0; i < self->count; i++)
            gff_state_charge(&particles[i], numbers[i]);
}

bool gff_flat_particles(const gff_flat_jets *arrays, size_t first, size_t count, double unit,
                        gff_particle *particles)
{
    momenta self = {.arrays = arrays, .first = first, .count = count, .unit = unit};
    read_momenta(&self);
    for (size_t i = 0; i < count; i++)
        particles[i] =
            (gff_particle){.px = self.px[i], .py = self.py[i], .pz = self.pz[i], .e = self.e[i]};
    read_species(&self, particles);
    bool plain = true;
    for (size_t i = 0; i < count; i++)
        plain &= particles[i].e > 0 && particles[i].e < GFF_MAX_MOMENTUM / 8 &&
                 !gff_is_spacelike(&particles[i], GFF_FLAT_SPACELIKE) &&
                 !isnan(self.px[i] + self.py[i] + self.pz[i]);
    return plain;
}
