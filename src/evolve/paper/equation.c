/* eq. (C.4). The unknowns are densities, as in the paper. */
#include "evolve/paper/paper.h"

#include "evolve/ode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The floor in the denominator of eq. (C.11). */
static const double SMALL_DENSITY = 1e-6;

typedef struct {
    const gff_paper_table *table;
    const gff_flavours *flavours;
    const gff_coupling *coupling;
    gff_z_integrals *below; /* the table's, with the delta functions at the end points added */
    double *probabilities;  /* by column and slot */
    double *gains;          /* by the slot of x1: for a quark there, then for gluons, by target */
} equation;

static double quark_pairs(const equation *self, size_t first, size_t second)
{
    size_t slots = self->table->slots;
    double sum = 0;
    for (size_t quark = 1; quark < self->flavours->partons; quark += 2)
        sum += self->probabilities[self->flavours->column_of[quark] * slots + first] *
               self->probabilities[gff_antiquark_column(self->flavours, quark) * slots + second];
    return sum;
}

static bool sum_row(void *context, size_t first, int worker, gff_error *error)
{
    (void)worker, (void)error;
    const equation *self = context;
    size_t slots = self->table->slots;
    double *quark = self->gains + 2 * first * slots, *gluon = quark + slots;
    const gff_z_run *run = self->table->rows[first];
    memset(quark, 0, 2 * slots * sizeof *quark);
    for (size_t second = 0; second < slots; second++) {
        double soft = self->probabilities[second], gluons = self->probabilities[first] * soft / 2;
        double quarks = quark_pairs(self, first, second);
        for (size_t start = 0; start < self->table->z_bins; start = run++->end) {
            const gff_z_integrals *from = &self->below[start], *to = &self->below[run->end];
            quark[run->slot] += (to->qg - from->qg) * soft;
            gluon[run->slot] += (to->gg - from->gg) * gluons + (to->qq - from->qq) * quarks;
        }
    }
    return true;
}

static bool derivative(void *context, double log_mu, const double *y, double *slope, gff_task *task)
{
    equation *self = context;
    size_t slots = self->table->slots, size = self->flavours->columns * slots;
    for (size_t i = 0; i < size; i++)
        self->probabilities[i] = y[i] * self->table->widths[i % slots], slope[i] = 0;
    if (!gff_run_loop(task, (gff_loop){slots, sum_row, self, NULL, false})) return false;
    for (size_t first = 0; first < slots; first++) {
        const double *quark = self->gains + 2 * first * slots, *gluon = quark + slots;
        for (size_t slot = 0; slot < slots; slot++)
            slope[slot] += gluon[slot];
        for (size_t column = slots; column < size; column += slots)
            for (size_t slot = 0; slot < slots; slot++)
                slope[column + slot] += self->probabilities[column + first] * quark[slot];
    }
    double coupling = gff_alphas(self->coupling, exp(log_mu)) / M_PI;
    for (size_t column = 0; column < size; column += slots)
        for (size_t slot = 0; slot < slots; slot++)
            slope[column + slot] *= coupling / self->table->widths[slot];
    return true;
}

static void add_end_points(equation *self)
{
    size_t z_bins = self->table->z_bins;
    double half_beta0 = gff_beta0((int)self->flavours->partons / 2) / 2;
    memcpy(self->below, self->table->below, (z_bins + 1) * sizeof *self->below);
    self->below[0].gg -= half_beta0;
    self->below[z_bins].gg += half_beta0;
    self->below[z_bins].qg += 1.5 * GFF_CF;
}

static bool advance(equation *self, const gff_paper_leg *leg, double *columns, gff_task *task)
{
    size_t slots = self->table->slots, size = self->flavours->columns * slots;
    gff_ode ode = {.size = size,
                   .derivative = derivative,
                   .context = self,
                   .absolute = leg->tolerance * SMALL_DENSITY,
                   .relative = leg->tolerance,
                   .max_step = leg->max_step,
                   .step = 0.1};
    add_end_points(self);
    for (size_t i = 0; i < size; i++)
        columns[i] /= self->table->widths[i % slots];
    if (!gff_ode_advance(&ode, task, log(leg->from), log(leg->to), columns)) return false;
    for (size_t i = 0; i < size; i++)
        columns[i] *= self->table->widths[i % slots];
    return true;
}

bool gff_paper_advance(const gff_paper_table *table, const gff_flavours *flavours,
                       const gff_paper_leg *leg, double *columns, gff_task *task)
{
    equation self = {table,
                     flavours,
                     &leg->coupling,
                     malloc((table->z_bins + 1) * sizeof(gff_z_integrals)),
                     malloc(flavours->columns * table->slots * sizeof(double)),
                     malloc(2 * table->slots * table->slots * sizeof(double))};
    bool done = self.below && self.probabilities && self.gains ? advance(&self, leg, columns, task)
                                                               : gff_out_of_memory(&task->error);
    free(self.below), free(self.probabilities), free(self.gains);
    return done;
}
