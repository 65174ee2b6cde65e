#include "qcd/timelike.h"

#include "qcd/splitting.h"

#include <gsl/gsl_sf_dilog.h>

static const double CF = GFF_CF, CA = GFF_CA, PI2 = M_PI * M_PI;

/* L and M are ln x and ln y; S1 is -Li2(y), and S2 the integral of ln((1 - t) / t) / t from
 * x / (1 + x) to 1 / (1 + x). Tf is TF nf. */
typedef struct {
    double x, y, L, M, S1, S2, Tf;
} point;

static double valence(point p)
{
    double x = p.x, y = p.y, L = p.L, qq = (1 + x * x) / y, crossed = (1 + x * x) / (1 + x);
    return CF * CF *
               ((2 * L * p.M + 1.5 * L - 2 * L * L) * qq - (3.5 + 1.5 * x) * L +
                (1 + x) * L * L / 2 - 5 * y) +
           CF * CA *
               ((L * L / 2 + 11.0 / 6 * L + 67.0 / 18 - PI2 / 6) * qq + (1 + x) * L +
                20.0 / 3 * y) -
           CF * p.Tf * ((2.0 / 3 * L + 10.0 / 9) * qq + 4.0 / 3 * y) -
           CF * (CF - CA / 2) * (2 * crossed * p.S2 + 2 * (1 + x) * L + 4 * y);
}

static double gluon_to_all_quarks(point p)
{
    double x = p.x, L = p.L, M = p.M, qg = x * x + p.y * p.y, crossed = x * x + (1 + x) * (1 + x);
    double with_tf = -8.0 / 3 - (16.0 / 9 + 8.0 / 3 * (L + M)) * qg;
    double with_cf =
        -2 + 3 * x + (8 * x - 7) * L - 4 * M + (1 - 2 * x) * L * L +
        (-4 * L * M - 2 * L * L - 2 * M + 2 * L - 2 * M * M + 16 * p.S1 + 2 * PI2 - 10) * qg;
    double with_ca = -152.0 / 9 + 166.0 / 9 * x - 40 / (9 * x) - (4.0 / 3 + 76.0 / 3 * x) * L +
                     4 * M + (2 + 8 * x) * L * L + 2 * crossed * p.S2 +
                     (8 * L * M - L * L - 4.0 / 3 * L + 10.0 / 3 * M + 2 * M * M - 16 * p.S1 -
                      7.0 / 3 * PI2 + 178.0 / 9) *
                         qg;
    return p.Tf * (p.Tf * with_tf + CF * with_cf + CA * with_ca);
}

static double gluon_to_gluon(point p)
{
    double x = p.x, y = p.y, L = p.L, gg = 1 / y + 1 / x - 2 + x * y;
    double crossed = 1 / (1 + x) - 1 / x - 2 - x * (1 + x);
    double cf_tf = -4 + 12 * x - 164.0 / 9 * x * x + 92 / (9 * x) +
                   (10 + 14 * x + 16.0 / 3 * (x * x + 1 / x)) * L + 2 * (1 + x) * L * L;
    double ca_tf =
        2 * y + 26.0 / 9 * (x * x - 1 / x) - 4.0 / 3 * (1 + x) * L - (20.0 / 9 + 8.0 / 3 * L) * gg;
    double ca_ca = 13.5 * y + 67.0 / 9 * (x * x - 1 / x) +
                   (11.0 / 3 - 25.0 / 3 * x - 44 / (3 * x)) * L - 4 * (1 + x) * L * L +
                   (4 * L * p.M - 3 * L * L + 22.0 / 3 * L - PI2 / 3 + 67.0 / 9) * gg +
                   2 * crossed * p.S2;
    return p.Tf * (CF * cf_tf + CA * ca_tf) + CA * CA * ca_ca;
}

gff_timelike gff_two_loop_kernels(double x, double y, int nf)
{
    double L = x > 0.5 ? log1p(-y) : log(x), M = y > 0.5 ? log1p(-x) : log(y);
    double S2 = -2 * gsl_sf_dilog(-x) + L * L / 2 - 2 * L * log1p(x) - PI2 / 6;
    point p = {x, y, L, M, -gsl_sf_dilog(y), S2, GFF_TF * nf};
    return (gff_timelike){valence(p), gluon_to_all_quarks(p) / (2 * nf), gluon_to_gluon(p)};
}
