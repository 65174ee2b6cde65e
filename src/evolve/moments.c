/* Moments can grow by dozens of orders of magnitude. The solver therefore works in a unit of x
 * that follows them; its logarithm is the last unknown. Steps stay long, and an absolute tolerance
 * keeps a meaning for the moments that vanish by symmetry. */
#include "evolve/moments.h"

#include "evolve/ode.h"

#include <math.h>
#include <string.h>

enum { SIZE = GFF_MAX_MOMENT + 1 };

/* y[parton * (order + 1) + n] is the moment n, from 0. */
typedef struct {
    const gff_moment_kernels *kernels;
    int partons;
    double first_unit;
    double binomials[SIZE][SIZE];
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
static void contract(const equations *self, const double *y, double per_unit, double *slope,
                     double matrix[SIZE][SIZE])
{
    int order = self->kernels->order;
    const double *kernel = self->kernels->integrals, *gluon = y;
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

/* Lets the unit grow as the highest even moment does. Any rate would be exact. */
static void follow_growth(const equations *self, const double *y, double *slope)
{
    int order = self->kernels->order, stride = order + 1, guide = order > 1 ? order & ~1 : 1;
    int count = self->partons * stride;
    double growth = 0, size = 0.01;
    for (int at = guide; at < count; at += stride)
        growth += y[at] * slope[at], size += y[at] * y[at];
    slope[count] = growth / (guide * size);
    for (int parton = 0; parton < self->partons; parton++)
        for (int n = 1; n <= order; n++)
            slope[parton * stride + n] -= n * slope[count] * y[parton * stride + n];
}

static bool derivative(void *context, double time, const double *y, double *slope, gff_task *task)
{
    (void)time, (void)task;
    const equations *self = context;
    int stride = self->kernels->order + 1, count = self->partons * stride;
    double matrix[SIZE][SIZE];
    memset(slope, 0, (size_t)count * sizeof *slope);
    contract(self, y, exp(-y[count]) / self->first_unit, slope, matrix);
    for (int quark = 1; quark < self->partons; quark++)
        for (int n = 1; n < stride; n++)
            for (int m = 0; m <= n; m++)
                slope[quark * stride + n] += matrix[n][m] * y[quark * stride + m];
    move_losses(self, y, slope);
    follow_growth(self, y, slope);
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

bool gff_evolve_moments(const gff_moment_kernels *kernels, int nf, double tau, double *moments,
                        gff_task *task)
{
    if (tau == 0) return true;
    int order = kernels->order, stride = order + 1, partons = 2 * nf + 1, count = partons * stride;
    equations self = {kernels, partons, choose_unit(kernels, partons, tau, moments), {{0}}};
    fill_binomials(&self);
    double y[GFF_MAX_PARTONS * SIZE + 1] = {0};
    for (int parton = 0; parton < partons; parton++)
        for (int n = 0; n <= order; n++)
            y[parton * stride + n] =
                n == 0 ? 1 : moments[parton * order + n - 1] / pow(self.first_unit, n);
    gff_ode ode = {.size = (size_t)count + 1, .derivative = derivative, .context = &self};
    ode.absolute = 1e-16, ode.relative = 2e-12;
    ode.step = 1e-6; /* a long first trial could overflow */
    if (!gff_ode_advance(&ode, task, 0, tau, y)) return false;
    for (int parton = 0; parton < partons; parton++)
        for (int n = 1; n <= order; n++) {
            double moment = y[parton * stride + n] * pow(self.first_unit * exp(y[count]), n);
            if (!isfinite(moment))
                return gff_fail(&task->error, "moment %d grows too large for a number to hold", n);
            moments[parton * order + n - 1] = moment;
        }
    return true;
}
