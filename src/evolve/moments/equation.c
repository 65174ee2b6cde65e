/* Moments can grow by dozens of orders of magnitude, and with a long tail each far faster than the
 * one below. So the solver divides those of each order by a size that follows them, whose logarithm
 * is an unknown too. Steps stay long, and an absolute tolerance keeps a meaning for every order. */
#include "evolve/moments/equation.h"

#include "evolve/ode.h"

#include <math.h>
#include <string.h>

enum { SIZE = GFF_MAX_MOMENT + 1 };

static const double HUGE_LOG = 650; /* near that of the largest double, 709 */

/* y[parton * (order + 1) + n] is the moment n, from 0, of x in the unit. Among the unknowns it is
 * divided by its size, and the logarithms of those follow as if of one more parton. */
typedef struct {
    const gff_moment_kernels *kernels;
    int partons;
    double unit;
    double binomials[SIZE][SIZE];
    gff_moments_nlo *nlo;
    gff_flavours flavours; /* for the next order, whose work grows as the cube of the columns */
    gff_nlo_operator *terms;
} equations;

static void fill_binomials(equations *self)
{
    for (int n = 0; n <= self->kernels->order; n++) {
        self->binomials[n][0] = 1;
        for (int k = 1; k <= n; k++)
            self->binomials[n][k] = self->binomials[n - 1][k - 1] + self->binomials[n - 1][k];
    }
}

/* Of the soft branch's moment i and the hard one's moment j, summed over the quarks. */
static double pair_sum(const equations *self, const double *y, int i, int j)
{
    int stride = self->kernels->order + 1;
    double sum = 0;
    for (int quark = 1; quark < self->partons; quark++)
        sum += y[gff_antiparton(quark) * stride + i] * y[quark * stride + j];
    return sum;
}

/* Adds the gluon's slope, and fills the matrix that takes any quark's moments to its slope. */
static void contract(const equations *self, const double *y, double *slope,
                     double matrix[SIZE][SIZE])
{
    int order = self->kernels->order;
    const double *kernel = self->kernels->integrals, *gluon = y;
    double per_unit = 1 / self->unit;
    for (int n = 0; n <= order; n++)
        memset(matrix[n], 0, (size_t)(n + 1) * sizeof matrix[n][0]);
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++) {
            double pairs = pair_sum(self, y, i, j), factor = self->binomials[i + j][i];
            for (int n = i + j; n <= order; n++, factor *= per_unit, kernel += GFF_CHANNELS) {
                double ways = factor * self->binomials[n][i + j];
                matrix[n][j] += ways * kernel[GFF_Q_TO_QG] * gluon[i];
                matrix[n][i] += ways * kernel[GFF_Q_TO_GQ] * gluon[j];
                slope[n] += ways * (kernel[GFF_G_TO_GG] * gluon[i] * gluon[j] +
                                    kernel[GFF_G_TO_QQ] * pairs);
            }
        }
}

/* The kernels charge the loss to the harder branch. Where that is not of the parent's kind, this
 * hands it back to the parent. */
static void move_losses(const equations *self, const double *y, double *slope)
{
    const double to_gq = GFF_CF * (2 * M_LN2 - 0.625), to_qq = GFF_TF / 3; /* the total rates */
    int stride = self->kernels->order + 1;
    for (int quark = 1; quark < self->partons; quark++)
        for (int n = 1; n < stride; n++) {
            double excess = y[quark * stride + n] - y[n];
            slope[quark * stride + n] -= to_gq * excess;
            slope[n] += to_qq * excess;
        }
}

/* Turns the slopes of the moments into those of the unknowns, with each size growing as its moments
 * do. Any rate would be exact. */
static void follow_growth(const equations *self, const double *unknowns, const double *sizes,
                          double *slope)
{
    int stride = self->kernels->order + 1, count = self->partons * stride;
    for (int n = 0; n < stride; n++) {
        double growth = 0, squares = 0.01; /* moments may vanish by symmetry */
        for (int at = n; at < count; at += stride) {
            slope[at] /= sizes[n];
            growth += unknowns[at] * slope[at], squares += unknowns[at] * unknowns[at];
        }
        slope[count + n] = growth / squares;
        for (int at = n; at < count; at += stride)
            slope[at] -= slope[count + n] * unknowns[at];
    }
}

static gff_flavours share_columns(const double *y, size_t partons, size_t stride)
{
    gff_flavours flavours = {.partons = partons, .columns = 1};
    for (size_t parton = 1; parton < partons; parton++) {
        size_t twin = 1, n = 0;
        while (twin < parton && n < stride)
            if (y[twin * stride + n] == y[parton * stride + n])
                n++;
            else
                twin++, n = 0;
        flavours.column_of[parton] = twin < parton ? flavours.column_of[twin] : flavours.columns++;
    }
    return flavours;
}

static bool add_next_order(const equations *self, double tau, const double *y, double *slope,
                           gff_task *task)
{
    size_t stride = (size_t)self->kernels->order + 1, bytes = (stride - 1) * sizeof *y;
    double columns[GFF_MAX_PARTONS * SIZE], slopes[GFF_MAX_PARTONS * SIZE] = {0};
    for (size_t parton = 0; parton < self->flavours.partons; parton++) {
        size_t at = self->flavours.column_of[parton] * stride;
        memcpy(columns + at, y + parton * stride, stride * sizeof *y);
        memcpy(slopes + at + 1, slope + parton * stride + 1, bytes);
    }
    if (!gff_nlo_correct(self->terms, tau, columns, slopes, task)) return false;
    for (size_t parton = 0; parton < self->flavours.partons; parton++)
        memcpy(slope + parton * stride + 1, slopes + self->flavours.column_of[parton] * stride + 1,
               bytes);
    return true;
}

static bool derivative(void *context, double time, const double *unknowns, double *slope,
                       gff_task *task)
{
    const equations *self = context;
    int stride = self->kernels->order + 1, count = self->partons * stride;
    double matrix[SIZE][SIZE], sizes[SIZE] = {0}, y[GFF_MAX_PARTONS * SIZE] = {0};
    for (int n = 0; n < stride; n++) {
        sizes[n] = exp(unknowns[count + n]);
        for (int at = n; at < count; at += stride)
            y[at] = unknowns[at] * sizes[n];
    }
    memset(slope, 0, (size_t)count * sizeof *slope);
    contract(self, y, slope, matrix);
    for (int quark = 1; quark < self->partons; quark++)
        for (int n = 1; n < stride; n++)
            for (int m = 0; m <= n; m++)
                slope[quark * stride + n] += matrix[n][m] * y[quark * stride + m];
    move_losses(self, y, slope);
    if (self->nlo && !add_next_order(self, time, y, slope, task)) return false;
    follow_growth(self, unknowns, sizes, slope);
    return true;
}

static double choose_unit(const gff_moment_kernels *kernels, int partons, double tau,
                          const double *moments)
{
    double unit = kernels->largest_c * pow(fabs(tau), 1.0 / kernels->order);
    for (int at = 0; at < partons * kernels->order; at++)
        unit = fmax(unit, pow(fabs(moments[at]), 1.0 / (at % kernels->order + 1)));
    return unit > 0 ? unit : 1;
}

/* The tolerances leave the errors to the kernels: nine digits at leading order, six at the next. */
static bool advance(equations *self, const gff_leg *leg, double *y, gff_task *task)
{
    size_t stride = (size_t)self->kernels->order + 1, partons = (size_t)self->partons;
    gff_ode ode = {.size = (partons + 1) * stride, .derivative = derivative, .context = self};
    ode.absolute = self->nlo ? 1e-11 : 1e-16, ode.relative = self->nlo ? 2e-8 : 2e-12;
    ode.step = self->nlo ? 4e-3 : 1e-6; /* a long first trial could overflow */
    if (self->nlo) {
        self->nlo->per_unit = 1 / self->unit;
        self->flavours = share_columns(y, partons, stride);
        self->terms = gff_nlo_operator_new(&self->nlo->weights, leg, &self->flavours,
                                           gff_moments_space(self->nlo), task->threads);
        if (!self->terms) return gff_out_of_memory(&task->error);
    }
    bool done = gff_ode_advance(&ode, task, 0, gff_leg_tau(leg), y);
    gff_nlo_operator_free(self->terms);
    return done;
}

/* A size starts as the largest moment of its order, or as what the term c of xhat will add. */
static void fill_unknowns(const equations *self, const double *moments, double tau, double *y)
{
    int order = self->kernels->order, stride = order + 1;
    for (int at = 0; at < self->partons * stride; at += stride)
        y[at] = 1;
    for (int n = 1; n <= order; n++) {
        double size = fabs(tau) * pow(self->kernels->largest_c / self->unit, n);
        for (int parton = 0; parton < self->partons; parton++) {
            y[parton * stride + n] = moments[parton * order + n - 1] / pow(self->unit, n);
            size = fmax(size, fabs(y[parton * stride + n]));
        }
        if (!isnormal(size)) size = 1;
        for (int parton = 0; parton < self->partons; parton++)
            y[parton * stride + n] /= size;
        y[self->partons * stride + n] = log(size);
    }
}

static bool fail_as_too_large(int n, gff_task *task)
{
    return gff_fail(&task->error, "moment %d grows too large for a number to hold", n);
}

bool gff_evolve_moments(const gff_moment_kernels *kernels, gff_moments_nlo *nlo, const gff_leg *leg,
                        double *moments, gff_task *task)
{
    double tau = gff_leg_tau(leg);
    int nf = leg->segments[0].nf;
    if (tau == 0) return true;
    int order = kernels->order, stride = order + 1, partons = 2 * nf + 1, count = partons * stride;
    equations self = {.kernels = kernels,
                      .partons = partons,
                      .unit = choose_unit(kernels, partons, tau, moments),
                      .nlo = nlo};
    fill_binomials(&self);
    double y[(GFF_MAX_PARTONS + 1) * SIZE] = {0};
    fill_unknowns(&self, moments, tau, y);
    if (!advance(&self, leg, y, task)) {
        for (int n = 1; n <= order; n++)
            if (y[count + n] > HUGE_LOG) return fail_as_too_large(n, task);
        return false;
    }
    for (int parton = 0; parton < partons; parton++)
        for (int n = 1; n <= order; n++) {
            double moment = y[parton * stride + n] * exp(y[count + n]) * pow(self.unit, n);
            if (!isfinite(moment)) return fail_as_too_large(n, task);
            moments[parton * order + n - 1] = moment;
        }
    return true;
}
