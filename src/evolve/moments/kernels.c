/* The integrals run over t = ln(1/s), where an end point s^(kappa - 1) becomes a smooth decay.
 * Nested Clenshaw-Curtis rules give the error. They hold the ends of a panel, so a recursion that
 * jumps at some z cannot hide the jump there. */
#include "evolve/moments/kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A jump takes about 90 panels, so the limit allows some hundreds of them. */
enum { INTERVALS = 32, NODES = INTERVALS + 1, MAX_PANELS = 20000 };

static const double SHALLOWEST_END = 36, DEEPEST_END = 690; /* in t; e^-690 is still a double */
/* Errors of the integrals, set so that the moments hold nine digits. */
static const double NEGLIGIBLE = 1e-14, ABSOLUTE_ERROR = 1e-12, RELATIVE_ERROR = 1e-10;
/* The power of the tail is read off over this stretch of t, and must predict it this well. */
static const double TAIL_STEP = 20, TAIL_ERROR = 1e-6;

typedef struct {
    gff_moment_kernels *kernels;
    const gff_recursion *xhat;
    gff_task *task;
    size_t count;
    double *fine, *coarse; /* the sums of one panel */
    double fine_weights[NODES], coarse_weights[NODES];
    int panels;
} quadrature;

/* Of a node of the rule with `intervals` + 1 nodes on [0, 1]. */
static double clenshaw_curtis_weight(int node, int intervals)
{
    double sum = 1;
    for (int k = 2; k <= intervals; k += 2)
        sum -= (k == intervals ? 1 : 2) * cos(M_PI * k * node / intervals) / (k * k - 1);
    return sum / intervals / (node % intervals == 0 ? 2 : 1);
}

bool gff_find_affine_map(const gff_recursion *xhat, double s, gff_affine_map *map, gff_error *error)
{
    double zero = 0, c, values[2];
    if (!gff_recursion_evaluate(xhat, (gff_points){1, &s, &zero, &zero, true}, &c, error))
        return false;
    double probe = fmax(1, fabs(c)); /* large enough not to drown in c */
    double soft[] = {probe, 0}, hard[] = {0, probe};
    if (!gff_recursion_evaluate(xhat, (gff_points){2, &s, soft, hard, true}, values, error))
        return false;
    *map = (gff_affine_map){s, (values[0] - c) / probe, (values[1] - c) / probe, c};
    return true;
}

static bool find_coefficients(quadrature *self, double t, gff_affine_map *found)
{
    if (!gff_find_affine_map(self->xhat, fmin(exp(-t), 0.5), found, &self->task->error))
        return false;
    self->kernels->largest_c = fmax(self->kernels->largest_c, fabs(found->c));
    return true;
}

/* Adds `weight` times each integrand. */
static void add_node(int order, gff_affine_map at, double weight, double *sums)
{
    double rates[GFF_CHANNELS], a_part = 1;
    for (int channel = 0; channel < GFF_CHANNELS; channel++)
        rates[channel] = weight * (at.s * gff_splitting_rate((gff_channel)channel, at.s));
    for (int i = 0; i <= order; i++, a_part *= at.a) {
        double ab_part = a_part;
        for (int j = 0; i + j <= order; j++, ab_part *= at.b) {
            double gain = ab_part;
            for (int k = 0; i + j + k <= order; k++, gain *= at.c)
                for (int channel = 0; channel < GFF_CHANNELS; channel++)
                    *sums++ += rates[channel] * (i + k == 0 ? gain - 1 : gain);
        }
    }
}

static void clear_sums(quadrature *self)
{
    memset(self->fine, 0, self->count * sizeof *self->fine);
    memset(self->coarse, 0, self->count * sizeof *self->coarse);
}

static bool sum_panel(quadrature *self, double from, double to)
{
    int order = self->kernels->order;
    clear_sums(self);
    for (int node = 0; node < NODES; node++) {
        gff_affine_map at;
        double t = from + (to - from) * (1 - cos(M_PI * node / INTERVALS)) / 2;
        if (!find_coefficients(self, t, &at)) return false;
        add_node(order, at, (to - from) * self->fine_weights[node], self->fine);
        if (node % 2 == 0)
            add_node(order, at, (to - from) * self->coarse_weights[node], self->coarse);
    }
    return true;
}

/* Whether the absolute error is small is judged in the integral's own units, those of c^k. */
static bool rules_agree(const quadrature *self)
{
    int order = self->kernels->order;
    const double *fine = self->fine, *coarse = self->coarse;
    for (int i = 0; i <= order; i++)
        for (int j = 0; i + j <= order; j++) {
            double allowed = ABSOLUTE_ERROR;
            for (int k = 0; i + j + k <= order; k++, allowed *= self->kernels->largest_c)
                for (int channel = 0; channel < GFF_CHANNELS; channel++, fine++, coarse++)
                    if (fabs(*fine - *coarse) > allowed + RELATIVE_ERROR * fabs(*fine))
                        return false;
        }
    return true;
}

static bool integrate_panel(quadrature *self, double from, double to)
{
    if (++self->panels > MAX_PANELS)
        return gff_fail(&self->task->error, "xhat is too rough in z for its moments to be found; "
                                            "rounding does that to 1 - (1 - 2*z)^2 at small z, "
                                            "and not to 4*z*(1 - z)");
    if (!gff_keep_going(self->task, NULL, -1) || !sum_panel(self, from, to)) return false;
    double middle = (from + to) / 2;
    if (to - from > 1e-13 * to && !rules_agree(self))
        return integrate_panel(self, from, middle) && integrate_panel(self, middle, to);
    for (size_t n = 0; n < self->count; n++)
        self->kernels->integrals[n] += self->fine[n];
    return true;
}

/* How far an emission is from leaving x as it was. */
static double effect(const quadrature *self, gff_affine_map at)
{
    return fabs(at.a) + fabs(at.b - 1) + (at.c == 0 ? 0 : fabs(at.c) / self->kernels->largest_c);
}

/* A power of s falls at one rate throughout. A power of ln s, whose integral may diverge, slows.
 * The values are those at the end, TAIL_STEP before it, and the same halfway there. */
static bool is_power(double last, double earlier, double halfway, double before)
{
    double fall = log(earlier / last) / TAIL_STEP, first_fall = log(before / halfway) / TAIL_STEP;
    return fabs(last) <= 1e-12 ||
           (fall > 5e-5 && fabs(last * (1 / fall - 1 / first_fall)) < TAIL_ERROR);
}

static bool check_tail(quadrature *self, gff_affine_map last, gff_affine_map earlier)
{
    gff_affine_map halfway, before;
    if (!find_coefficients(self, DEEPEST_END / 2, &halfway) ||
        !find_coefficients(self, DEEPEST_END / 2 - TAIL_STEP, &before))
        return false;
    double unit = last.c == 0 ? 1 : self->kernels->largest_c;
    if (is_power(last.a, earlier.a, halfway.a, before.a) &&
        is_power(last.b - 1, earlier.b - 1, halfway.b - 1, before.b - 1) &&
        is_power(last.c / unit, earlier.c / unit, halfway.c / unit, before.c / unit))
        return true;
    return gff_fail(&self->task->error, "the moments cannot be found: as z goes to 0, "
                                        "xhat(z, x1, x2) approaches x2 too slowly, or not at all");
}

/* Past the smallest double, each integrand goes on as the power of s that it has become. */
static bool add_tail(quadrature *self, gff_affine_map last)
{
    gff_affine_map earlier;
    if (!find_coefficients(self, DEEPEST_END - TAIL_STEP, &earlier)) return false;
    if (!check_tail(self, last, earlier)) return false;
    clear_sums(self);
    add_node(self->kernels->order, last, 1, self->fine);
    add_node(self->kernels->order, earlier, 1, self->coarse);
    for (size_t n = 0; n < self->count; n++) {
        double fall = self->fine[n] == 0 ? 0 : self->coarse[n] / self->fine[n];
        if (fall > 1.001) self->kernels->integrals[n] += self->fine[n] * TAIL_STEP / log(fall);
    }
    return true;
}

static bool integrate(quadrature *self)
{
    for (double from = M_LN2;;) {
        double to = fmin(1.5 * from, DEEPEST_END);
        gff_affine_map last;
        if (!integrate_panel(self, from, to) || !find_coefficients(self, to, &last)) return false;
        if (to >= SHALLOWEST_END && effect(self, last) < NEGLIGIBLE) return true;
        if (to == DEEPEST_END) return add_tail(self, last);
        from = to;
    }
}

bool gff_integrate_moment_kernels(gff_moment_kernels *kernels, const gff_recursion *xhat,
                                  gff_task *task)
{
    quadrature self = {.kernels = kernels, .xhat = xhat, .task = task};
    self.count = gff_moment_kernel_count(kernels->order);
    self.fine = malloc(2 * self.count * sizeof *self.fine);
    if (!self.fine) return gff_out_of_memory(&task->error);
    self.coarse = self.fine + self.count;
    for (int node = 0; node < NODES; node++) {
        self.fine_weights[node] = clenshaw_curtis_weight(node, INTERVALS);
        self.coarse_weights[node] = clenshaw_curtis_weight(node / 2, INTERVALS / 2);
    }
    bool done = integrate(&self);
    free(self.fine);
    return done;
}
