/* The (mu/mu_w, lambda) strategy, with Hansen's usual symbols and default rates; every number in
 * `rates_of` and `gff_cma_tell` is one of those. GSL has no such method: its annealing takes one
 * point at a time, and learns nothing of how the parameters go together. */
#include "base/cma.h"

#include <gsl/gsl_eigen.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

/* Keeps an axis from vanishing in rounding. */
static const double LEAST_VARIANCE = 1e-14;

typedef struct {
    size_t parents;
    double weights[GFF_CMA_MOST_POINTS / 2];
    double mu_eff, c_sigma, d_sigma, c_c, c_1, c_mu;
    double chi; /* the mean length of a standard normal vector */
} rates;

/* The method's usual defaults, which are Hansen's, with positive weights only. */
static rates rates_of(const gff_cma *cma)
{
    rates r = {.parents = cma->population / 2};
    double n = (double)cma->dimensions, sum = 0, squares = 0;
    for (size_t i = 0; i < r.parents; i++) {
        r.weights[i] = log(((double)cma->population + 1) / 2 / ((double)i + 1));
        sum += r.weights[i], squares += r.weights[i] * r.weights[i];
    }
    for (size_t i = 0; i < r.parents; i++)
        r.weights[i] /= sum;
    r.mu_eff = sum * sum / squares;
    r.c_sigma = (r.mu_eff + 2) / (n + r.mu_eff + 5);
    r.d_sigma = 1 + 2 * fmax(0, sqrt((r.mu_eff - 1) / (n + 1)) - 1) + r.c_sigma;
    r.c_c = (4 + r.mu_eff / n) / (n + 4 + 2 * r.mu_eff / n);
    r.c_1 = 2 / ((n + 1.3) * (n + 1.3) + r.mu_eff);
    r.c_mu = fmin(1 - r.c_1, 2 * (r.mu_eff - 2 + 1 / r.mu_eff) / ((n + 2) * (n + 2) + r.mu_eff));
    r.chi = sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
    return r;
}

void gff_cma_start(gff_cma *cma, size_t dimensions, size_t population, const double *mean,
                   double sigma)
{
    memset(cma, 0, sizeof *cma);
    cma->dimensions = dimensions, cma->population = population, cma->sigma = sigma;
    for (size_t i = 0; i < dimensions; i++) {
        cma->mean[i] = mean[i];
        cma->covariance[i][i] = cma->axes[i][i] = cma->lengths[i] = 1;
    }
}

/* B D z, or with no lengths B z. */
static void rotate(const gff_cma *cma, const double *lengths, const double *draw, double *step)
{
    for (size_t i = 0; i < cma->dimensions; i++) {
        step[i] = 0;
        for (size_t j = 0; j < cma->dimensions; j++)
            step[i] += cma->axes[i][j] * (lengths ? lengths[j] : 1) * draw[j];
    }
}

void gff_cma_ask(gff_cma *cma, const gsl_rng *generator, double *points)
{
    for (size_t k = 0; k < cma->population; k++, points += cma->dimensions) {
        for (size_t i = 0; i < cma->dimensions; i++)
            cma->draws[k][i] = gsl_ran_ugaussian(generator);
        rotate(cma, cma->lengths, cma->draws[k], points);
        for (size_t i = 0; i < cma->dimensions; i++)
            points[i] = cma->mean[i] + cma->sigma * points[i];
    }
}

static void add_outer_product(gff_cma *cma, double factor, const double *vector)
{
    for (size_t i = 0; i < cma->dimensions; i++)
        for (size_t j = 0; j < cma->dimensions; j++)
            cma->covariance[i][j] += factor * (vector[i] * vector[j]);
}

/* C <- (1 - c_1 - c_mu) C + c_1 p p^T + c_mu sum of w y y^T. While the path is held, C keeps the
 * variance that the path loses. */
static void adapt_covariance(gff_cma *cma, const rates *r, const size_t *order, bool path_is_held)
{
    double kept = 1 - r->c_1 - r->c_mu + (path_is_held ? r->c_1 * r->c_c * (2 - r->c_c) : 0);
    for (size_t i = 0; i < cma->dimensions; i++)
        for (size_t j = 0; j < cma->dimensions; j++)
            cma->covariance[i][j] *= kept;
    add_outer_product(cma, r->c_1, cma->covariance_path);
    for (size_t k = 0; k < r->parents; k++) {
        gff_cma_vector step;
        rotate(cma, cma->lengths, cma->draws[order[k]], step);
        add_outer_product(cma, r->c_mu * r->weights[k], step);
    }
}

static bool find_axes(gff_cma *cma, gff_error *error)
{
    size_t n = cma->dimensions, stride = GFF_CMA_MOST_DIMENSIONS;
    double copy[GFF_CMA_MOST_DIMENSIONS * GFF_CMA_MOST_DIMENSIONS];
    memcpy(copy, cma->covariance, sizeof copy);
    gsl_matrix_view matrix = gsl_matrix_view_array_with_tda(copy, n, n, stride);
    gsl_matrix_view axes = gsl_matrix_view_array_with_tda((double *)cma->axes, n, n, stride);
    gsl_vector_view variances = gsl_vector_view_array(cma->lengths, n);
    gsl_eigen_symmv_workspace *space = gsl_eigen_symmv_alloc(n);
    if (!space) return gff_out_of_memory(error);
    gsl_eigen_symmv(&matrix.matrix, &variances.vector, &axes.matrix, space);
    gsl_eigen_symmv_free(space);
    for (size_t i = 0; i < n; i++)
        cma->lengths[i] = sqrt(fmax(LEAST_VARIANCE, cma->lengths[i]));
    return true;
}

/* Lets a path forget at `rate`, and adds a step scaled so that a random walk keeps its variance. */
static void extend_path(double *path, size_t n, double rate, double mu_eff, const double *step)
{
    for (size_t i = 0; i < n; i++)
        path[i] = (1 - rate) * path[i] + sqrt(rate * (2 - rate) * mu_eff) * step[i];
}

bool gff_cma_tell(gff_cma *cma, const size_t *order, gff_error *error)
{
    rates r = rates_of(cma);
    size_t n = cma->dimensions;
    gff_cma_vector draw = {0}, step, whitened;
    for (size_t k = 0; k < r.parents; k++)
        for (size_t i = 0; i < n; i++)
            draw[i] += r.weights[k] * cma->draws[order[k]][i];
    rotate(cma, cma->lengths, draw, step);
    rotate(cma, NULL, draw, whitened);
    extend_path(cma->sigma_path, n, r.c_sigma, r.mu_eff, whitened);
    double length = 0, warmed = sqrt(1 - pow(1 - r.c_sigma, 2 * (double)++cma->generation));
    for (size_t i = 0; i < n; i++) {
        length = hypot(length, cma->sigma_path[i]);
        cma->mean[i] += cma->sigma * step[i];
    }
    /* A long path means that sigma is still growing, which C should not copy. */
    bool held = length / warmed >= (1.4 + 2 / ((double)n + 1)) * r.chi;
    extend_path(cma->covariance_path, n, r.c_c, held ? 0 : r.mu_eff, step);
    adapt_covariance(cma, &r, order, held);
    cma->sigma *= exp(r.c_sigma / r.d_sigma * (length / r.chi - 1));
    return find_axes(cma, error);
}

double gff_cma_width(const gff_cma *cma)
{
    double longest = 0;
    for (size_t i = 0; i < cma->dimensions; i++)
        longest = fmax(longest, cma->lengths[i]);
    return cma->sigma * longest;
}
