/* Evaluates xhat either way, and words its failures. */
#include "expr/recursion.h"

#include "base/number.h"
#include "base/simd.h"

#include <float.h>
#include <math.h>

bool gff_recursion_failed(gff_error *error, gff_points points, size_t index, const char *problem,
                          const char *detail)
{
    char z[GFF_NUMBER_SIZE], x1[GFF_NUMBER_SIZE], x2[GFF_NUMBER_SIZE];
    return gff_fail(error, "xhat %s at z = %s, x1 = %s, x2 = %s%s%s", problem,
                    gff_format_number(z, points.z[points.one_z ? 0 : index], 0),
                    gff_format_number(x1, points.x1[index], 0),
                    gff_format_number(x2, points.x2[index], 0), detail ? ": " : "",
                    detail ? detail : "");
}

/* With no early exit, so that it can use the vector unit. */
GFF_VECTORISED static bool are_finite(const double *values, size_t count)
{
    size_t bad = 0;
    for (size_t i = 0; i < count; i++)
        bad += !(fabs(values[i]) <= DBL_MAX);
    return bad == 0;
}

bool gff_recursion_evaluate(const gff_recursion *xhat, gff_points points, double *values,
                            gff_error *error)
{
    if (!xhat->callback)
        (xhat->quick ? gff_program_run_quickly : gff_program_run)(&xhat->program, points, values);
    else if (!xhat->callback(xhat->context, points, values, error))
        return false;
    if (are_finite(values, points.count)) return true;
    for (size_t i = 0; i < points.count; i++)
        if (!isfinite(values[i]))
            return gff_recursion_failed(
                error, points, i, isnan(values[i]) ? "returned NaN" : "returned infinity", NULL);
    return true;
}
