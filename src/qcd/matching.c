#include "qcd/matching.h"

#include "qcd/splitting.h"

#include <gsl/gsl_sf_dilog.h>
#include <math.h>

static const double BOTH_CF = 2 * GFF_CF; /* the quark and the antiquark */

/* The whole first-order integral of C_q, which makes the total cross section 1 + alpha_s / pi. */
static const double QUARK_TOTAL = 1.5;

static double radius_log(double radius)
{
    return 2 * log(2 / radius);
}

gff_jet_coefficients gff_jet_coefficients_at(double z, double radius)
{
    double u = 1 - z, logs = radius_log(radius) - log1p(-z);
    return (gff_jet_coefficients){BOTH_CF * (((1 + z * z) * logs - 1.5) / u + 1 + u / 2),
                                  BOTH_CF * ((1 + u * u) / z * logs - z)};
}

/* The integral of the quark's coefficient from 0 to z < 1. */
static double quark_integral(double z, double radius)
{
    double u = 1 - z, log_u = log1p(-z), splitting = -2 * log_u - z - z * z / 2;
    return radius_log(radius) * splitting + log_u * (log_u + 1.5 - 2 * u + u * u / 2) - z * z / 2;
}

/* A primitive of the gluon's coefficient. */
static double gluon_primitive(double z, double radius)
{
    double u = 1 - z, u_log_u = u > 0 ? u * log(u) : 0;
    return radius_log(radius) * (2 * log(z) - 2 * z + z * z / 2) + 2 * gsl_sf_dilog(z) - z * z / 2 -
           u_log_u * (1 + u / 2) + u + u * u / 4;
}

/* By eq. (A.9), the plus prescriptions and delta functions at z_J = 1 combine so that the quark's
 * coefficient has the same whole integral as C_q. */
gff_jet_coefficients gff_jet_coefficients_between(double from, double to, double radius)
{
    double upper = to < 1 ? quark_integral(to, radius) : QUARK_TOTAL;
    return (gff_jet_coefficients){
        BOTH_CF * (upper - quark_integral(from, radius)),
        BOTH_CF * (gluon_primitive(to, radius) - gluon_primitive(from, radius))};
}
