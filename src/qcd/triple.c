/* The spin-averaged triple-collinear splitting functions in four dimensions, from Catani and
 * Grazzini (hep-ph/9908523), with each function of the angles replaced by its integral. In them
 * the partons are 1, 2 and 3, and y1 is 1 - z1. */
#include "qcd/triple.h"

#include "qcd/angles.h"
#include "qcd/splitting.h"

#include <stddef.h>

static const double CF = GFF_CF, CA = GFF_CA, TF = GFF_TF;

/* The partons in one order. `by_12` is the integral with 1 / (s12 S), `by_12_13` that with
 * 1 / (s12 s13), and `s23_by_12` that with s23 / (s12 S^2). */
typedef struct {
    double z1, z2, z3, y1, y2, y3;
    double one, spin_12, spin_23, by_12, by_13, by_23, by_12_13, by_13_23, s23_by_12, s23_by_13;
} ordering;

static ordering in_order(const double z[3], const gff_angular_integrals *in, size_t i, size_t j,
                         size_t k)
{
    return (ordering){
        z[i],           z[j],          z[k],           z[j] + z[k],    z[i] + z[k],
        z[i] + z[j],    in->one,       in->spin[k],    in->spin[i],    in->single[k],
        in->single[j],  in->single[i], in->twofold[i], in->twofold[k], in->ratio[i][k],
        in->ratio[i][j]};
}

static double square(double x)
{
    return x * x;
}

static double cube(double x)
{
    return x * x * x;
}

/* q -> Qbar Q q */
static double pair_and_parent(ordering p)
{
    return CF * TF / 2 *
           (p.by_12 * ((4 * p.z3 + square(p.z1 - p.z2)) / p.y3 + p.y3) - p.spin_12 - p.one);
}

/* Half of the interference in q -> qbar q q. */
static double twins(ordering p)
{
    double even = 1 + square(p.z1);
    return CF * (CF - CA / 2) *
           (2 * p.s23_by_12 + p.by_12 * (even / p.y2 - 2 * p.z2 / p.y3) -
            p.by_12_13 * p.z1 / 2 * even / (p.y2 * p.y3));
}

/* Half of q -> g g q. */
static double gluons_and_quark(ordering p)
{
    double z1 = p.z1, z2 = p.z2, z3 = p.z3, w = (z3 * p.y1 + cube(p.y2)) / (z1 * z2);
    double v = p.by_13_23 * z3 * (1 + square(z3)) / (z1 * z2);
    double abelian = v / 2 + p.by_13 * w - p.s23_by_13;
    double rest = (p.spin_12 + p.one - v) / 4 +
                  p.by_12_13 / 2 * ((1 + square(z3)) / z2 + (1 + square(p.y2)) / p.y3) +
                  p.by_12 / 2 * (z1 * (2 - 2 * z1 + square(z1)) - z2 * (6 - 6 * z2 + square(z2))) /
                      (z2 * p.y3) +
                  p.by_13 / 2 * ((cube(p.y2) + square(z3) - z2) / (z2 * p.y3) - w);
    return CF * (CF * abelian + CA * rest);
}

/* Half of g -> g q qbar. */
static double gluon_and_pair(ordering p)
{
    double z1 = p.z1, z2 = p.z2, z3 = p.z3, r = 1 / (z1 * p.y1);
    double v = p.by_12_13 * (1 + square(z1) - z1 - 2 * z2 * z3);
    double abelian = v - p.one - p.s23_by_12 - p.by_12 * (1 - 2 * z2);
    double rest =
        -(p.spin_23 + p.one) / 4 - v / 2 +
        p.by_13_23 / 2 * z3 * r * (cube(p.y1) - cube(z1) - 2 * z3 * (p.y3 - 2 * z1 * z2)) +
        p.by_13 / 2 * p.y2 * (1 + r * (1 - 2 * z2 * p.y2)) +
        p.by_23 / 2 * r * (1 + cube(z1) + z1 * square(z3 - z2) - 2 * z2 * z3 * (1 + z1));
    return TF * (CF * abelian + CA * rest);
}

/* A sixth of g -> g g g. */
static double three_gluons(ordering p)
{
    double z1 = p.z1, z2 = p.z2, z3 = p.z3, y1 = p.y1, y2 = p.y2, y3 = p.y3;
    double single = 4 * (z1 * z2 - 1) / y3 + (z1 * z2 - 2) / z3 + 1.5 + 2.5 * z3 +
                    square(1 - z3 * y3) / (z3 * z1 * y1);
    double twofold = z1 * z2 * y2 * (1 - 2 * z3) / (z3 * y3) + z2 * z3 - 2 + z1 * (1 + 2 * z1) / 2 +
                     (1 - 2 * z1 * y1) / (2 * z2 * z3) + (1 + 2 * z1 * (1 + z1)) / (2 * y2 * y3);
    return CA * CA * (p.spin_12 / 4 + 0.75 * p.one + p.by_12 * single + p.by_12_13 * twofold);
}

static void sum_orderings(const double z[3], const gff_angular_integrals *in, double *sums)
{
    for (size_t odd = 0; odd < 3; odd++)
        for (size_t step = 1; step <= 2; step++) {
            size_t one = (odd + step) % 3, other = 3 - odd - one;
            ordering first = in_order(z, in, odd, one, other),
                     last = in_order(z, in, one, other, odd);
            sums[GFF_G_TO_GGG] += three_gluons(first);
            sums[GFF_G_TO_GQQ + odd] += gluon_and_pair(first);
            sums[GFF_Q_TO_GGQ + odd] += gluons_and_quark(last);
            sums[GFF_Q_TO_PAIR + odd] += pair_and_parent(last) / 2;
            sums[GFF_Q_TO_TWINS + odd] += twins(first);
        }
}

/* The kinds that are also two splittings in a row. The outer one has a channel for a pair that is
 * the softer branch, and one for a pair that is the harder. */
static const struct {
    int kind;
    gff_channel inner, soft_pair, hard_pair;
} ITERATED[] = {
    {GFF_G_TO_GGG, GFF_G_TO_GG, GFF_G_TO_GG, GFF_G_TO_GG},
    {GFF_G_TO_GQQ, GFF_Q_TO_QG, GFF_G_TO_QQ, GFF_G_TO_QQ},
    {GFF_G_TO_GQQ + 1, GFF_Q_TO_GQ, GFF_G_TO_QQ, GFF_G_TO_QQ},
    {GFF_G_TO_GQQ + 2, GFF_G_TO_QQ, GFF_G_TO_GG, GFF_G_TO_GG},
    {GFF_Q_TO_GGQ, GFF_Q_TO_GQ, GFF_Q_TO_GQ, GFF_Q_TO_QG},
    {GFF_Q_TO_GGQ + 1, GFF_Q_TO_QG, GFF_Q_TO_GQ, GFF_Q_TO_QG},
    {GFF_Q_TO_GGQ + 2, GFF_G_TO_GG, GFF_Q_TO_QG, GFF_Q_TO_GQ},
    {GFF_Q_TO_PAIR + 2, GFF_G_TO_QQ, GFF_Q_TO_QG, GFF_Q_TO_GQ},
};

gff_triple_kernel gff_triple_kernel_at(double z, double pair, double rest, double tree)
{
    double shares[3] = {pair * z, pair * (1 - z), rest}, s = fmin(pair, rest);
    gff_angular_integrals integrals = gff_integrate_angles(shares, tree);
    gff_triple_kernel kernel = {0};
    sum_orderings(shares, &integrals, kernel.finite);
    for (size_t kind = 0; kind < GFF_TRIPLE_KINDS; kind++)
        kernel.msbar[kind] = kernel.finite[kind] *= pair;
    for (size_t i = 0; i < sizeof ITERATED / sizeof *ITERATED; i++) {
        gff_channel inner = ITERATED[i].inner,
                    outer = pair < rest ? ITERATED[i].soft_pair : ITERATED[i].hard_pair;
        double a = gff_splitting_rate(outer, s), b = gff_splitting_rate(inner, z);
        double finite = kernel.finite[ITERATED[i].kind] -= a * b * integrals.cutoff_log;
        kernel.msbar[ITERATED[i].kind] = finite + gff_splitting_epsilon(outer, s) * b -
                                         a * gff_splitting_epsilon(inner, z) +
                                         2 * a * b * log(z * (1 - z) / rest);
    }
    return kernel;
}
