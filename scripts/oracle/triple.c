/* The angular integral M of the triple-collinear splitting functions over the region in which
   partons 1 and 2 merge first; see gff-nlo(7). The functions are those of Catani and Grazzini
   (hep-ph/9908523), spin-averaged and in four dimensions. triple.py compiles and calls this. */
#include <math.h>
#include <stdlib.h>

#define CF (4.0 / 3)
#define CA 3.0
#define TR 0.5
#define SQ(x) ((x) * (x))
#define CU(x) ((x) * (x) * (x))

/* Shares, invariants s_ij and their sum; d[i][j] = theta_jk^2 - theta_ik^2. */
typedef struct {
    double z[3], s[3][3], d[3][3], S;
} point;

/* The usual names, with partons i, j and k as 1, 2 and 3. */
#define NAMES                                                                                      \
    const double z1 = p->z[i], z2 = p->z[j], z3 = p->z[k], S = p->S, s12 = p->s[i][j],             \
                 s13 = p->s[i][k], s23 = p->s[j][k], y1 = z2 + z3, y2 = z1 + z3, y3 = z1 + z2;     \
    (void)s13, (void)s23, (void)y1, (void)y2, (void)y3, (void)s12, (void)S

/* t_ij,k */
static double t(const point *p, int i, int j, int k)
{
    return (2 * p->z[i] * p->z[j] * p->z[k] * p->d[i][j] + (p->z[i] - p->z[j]) * p->s[i][j]) /
           (p->z[i] + p->z[j]);
}

/* Qbar Q q */
static double pair(const point *p, int i, int j, int k)
{
    NAMES;
    return CF * TR / 2 * S / s12 *
           (-SQ(t(p, i, j, k)) / (s12 * S) + (4 * z3 + SQ(z1 - z2)) / y3 + y3 - s12 / S);
}

/* qbar q q, half */
static double identical(const point *p, int i, int j, int k)
{
    NAMES;
    return pair(p, i, j, k) + CF * (CF - CA / 2) *
                                  (2 * s23 / s12 + S / s12 * ((1 + SQ(z1)) / y2 - 2 * z2 / y3) -
                                   SQ(S) / (s12 * s13) * z1 / 2 * (1 + SQ(z1)) / (y2 * y3));
}

/* g g q, half */
static double ggq(const point *p, int i, int j, int k)
{
    NAMES;
    double w = (z3 * y1 + CU(y2)) / (z1 * z2),
           v = SQ(S) / (s13 * s23) * z3 * (1 + SQ(z3)) / (z1 * z2);
    double ab = v / 2 + S / s13 * w - s23 / s13;
    double nab =
        SQ(t(p, i, j, k)) / (4 * SQ(s12)) + .25 - v / 4 +
        SQ(S) / (2 * s12 * s13) * ((1 + SQ(z3)) / z2 + (1 + SQ(y2)) / y3) +
        S / (2 * s12) * (z1 * (2 - 2 * z1 + SQ(z1)) - z2 * (6 - 6 * z2 + SQ(z2))) / (z2 * y3) +
        S / (2 * s13) * ((CU(y2) + SQ(z3) - z2) / (z2 * y3) - w);
    return CF * CF * ab + CF * CA * nab;
}

/* g q qbar, half */
static double gqq(const point *p, int i, int j, int k)
{
    NAMES;
    double v = SQ(S) / (s12 * s13) * (1 + SQ(z1) - z1 - 2 * z2 * z3), r = 1 / (z1 * y1);
    double ab = -1 - s23 / s12 + v - S / s12 * (1 - 2 * z2);
    double nab =
        -SQ(t(p, j, k, i)) / (4 * SQ(s23)) - .25 - v / 2 +
        SQ(S) / (2 * s13 * s23) * z3 * r * (CU(y1) - CU(z1) - 2 * z3 * (y3 - 2 * z1 * z2)) +
        S / (2 * s13) * y2 * (1 + r * (1 - 2 * z2 * y2)) +
        S / (2 * s23) * r * (1 + CU(z1) + z1 * SQ(z3 - z2) - 2 * z2 * z3 * (1 + z1));
    return CF * TR * ab + CA * TR * nab;
}

/* g g g, a sixth */
static double ggg(const point *p, int i, int j, int k)
{
    NAMES;
    return CA * CA *
           (SQ(t(p, i, j, k)) / (4 * SQ(s12)) + .75 +
            S / s12 *
                (4 * (z1 * z2 - 1) / y3 + (z1 * z2 - 2) / z3 + 1.5 + 2.5 * z3 +
                 SQ(1 - z3 * y3) / (z3 * z1 * y1)) +
            SQ(S) / (s12 * s13) *
                (z1 * z2 * y2 * (1 - 2 * z3) / (z3 * y3) + z2 * z3 - 2 + z1 * (1 + 2 * z1) / 2 +
                 (1 - 2 * z1 * y1) / (2 * z2 * z3) + (1 + 2 * z1 * (1 + z1)) / (2 * y2 * y3)));
}

/* 13 sums: ggg, then ggq, pair, identical and gqq with their odd parton in place 1, 2, 3. */
static void add(const point *p, double weight, double *sum)
{
    weight *= p->z[0] * p->z[1] * p->z[2] / SQ(p->S);
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        sum[0] += weight * (ggg(p, a, b, c) + ggg(p, a, c, b));
        sum[1 + a] += weight * (ggq(p, b, c, a) + ggq(p, c, b, a));
        sum[4 + a] += weight * pair(p, b, c, a);
        sum[7 + a] += weight * (identical(p, a, b, c) + identical(p, a, c, b));
        sum[10 + a] += weight * (gqq(p, a, b, c) + gqq(p, a, c, b));
    }
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Parton 3 lies at distance u from parton `near`, and farther from the other; theta_12 = 1. */
static void half_plane(const double *z, int near, const double *r, double top, int n,
                       const double *x, const double *w, double *sum)
{
    int far = 1 - near, m = 0;
    double cuts[200], marks[] = {r[far], fabs(1 - r[far]), .5, 1 + r[far]};
    for (cuts[0] = r[near]; cuts[m] < top; m++)
        cuts[m + 1] = 6 * cuts[m];
    for (int i = 0; i < 4; i++)
        if (marks[i] > r[near]) cuts[m++] = marks[i];
    cuts[m++] = top;
    qsort(cuts, (size_t)m, sizeof *cuts, ascending);
    point p = {.z = {z[0], z[1], z[2]}};
    for (int c = 0; c + 1 < m; c++)
        for (int i = 0; i < n; i++) {
            double span = log(cuts[c + 1] / cuts[c]),
                   u = cuts[c] * exp(span * SQ(sin(M_PI / 2 * x[i])));
            double du = w[i] * span * M_PI / 2 * sin(M_PI * x[i]), v0 = fmax(u, r[far]);
            double from = acos(fmax(-1, fmin(1, (1 + (u - v0) * (u + v0)) / (2 * u))));
            for (int j = 0; j < n; j++) {
                double gap = 1 - 2 * u * cos(from + (M_PI - from) * x[j]), a[3][3];
                a[0][1] = a[1][0] = 1, a[near][2] = a[2][near] = u * u,
                a[far][2] = a[2][far] = u * u + gap;
                for (int e = 0; e < 3; e++)
                    for (int f = 0; f < 3; f++)
                        if (e != f)
                            p.s[e][f] = z[e] * z[f] * a[e][f],
                            p.d[e][f] = a[f][3 - e - f] - a[e][3 - e - f];
                p.d[near][far] = gap, p.d[far][near] = -gap;
                p.S = p.s[0][1] + p.s[0][2] + p.s[1][2];
                add(&p, 2 / M_PI * u * u * du * (M_PI - from) * w[j], sum);
            }
        }
}

/* For each of `count` triples z: the 13 integrals up to theta_13 = top, and ln top^2. */
void regions(int count, const double *zs, double power, int n, const double *x, const double *w,
             double *out)
{
#pragma omp parallel for schedule(dynamic)
    for (long c = 0; c < count; c++) {
        const double *z = zs + 3 * c;
        double e[3] = {pow(z[0], power), pow(z[1], power), pow(z[2], power)},
               pair = fmin(e[0], e[1]);
        double r[2] = {pair / fmin(e[0], e[2]), pair / fmin(e[1], e[2])};
        double top = 1e7 * fmax(fmax(r[0], r[1]), 1 / sqrt(z[2]));
        half_plane(z, 0, r, top, n, x, w, out + 14 * c);
        half_plane(z, 1, r, top, n, x, w, out + 14 * c);
        out[14 * c + 13] = 2 * log(top);
    }
}

/* Six-point interpolation of complex values on 0, 1, 2, ...; `f` starts two points before 0. Zero
 * past `last`. */
void interpolate(long count, const double *at, const double *f, double last, double *out)
{
    for (long c = 0; c < count; c++) {
        out[2 * c] = out[2 * c + 1] = 0;
        if (at[c] > last) continue;
        long i = (long)at[c];
        double x = at[c] - (double)i, a = (x + 2) * (x + 1), b = x * (x - 1), d = (x - 2) * (x - 3);
        double w[] = {-(x + 1) * b * d / 120, (x + 2) * b * d / 24,  -a * (x - 1) * d / 12,
                      a * x * d / 12,         -a * b * (x - 3) / 24, a * b * (x - 2) / 120};
        for (int j = 0; j < 6; j++)
            out[2 * c] += w[j] * f[2 * (i + j)], out[2 * c + 1] += w[j] * f[2 * (i + j) + 1];
    }
}
