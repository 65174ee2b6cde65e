/* CMA-ES, the evolution strategy with covariance matrix adaptation. It draws a generation of points
 * from a Gaussian, and moves and reshapes that towards the better half. It needs only their order,
 * so it copes with steps, noise and points that have no value. */
#ifndef GFF_BASE_CMA_H
#define GFF_BASE_CMA_H

#include "base/task.h"

#include <gsl/gsl_rng.h>

/* Chosen: more parameters than a readable formula has, and points than a search can afford. */
enum { GFF_CMA_MOST_DIMENSIONS = 32, GFF_CMA_MOST_POINTS = 256 };

typedef double gff_cma_vector[GFF_CMA_MOST_DIMENSIONS];

typedef struct {
    size_t dimensions, population, generation;
    double sigma;                                       /* the overall step */
    gff_cma_vector mean, sigma_path, covariance_path;   /* the paths sum recent moves of the mean */
    gff_cma_vector covariance[GFF_CMA_MOST_DIMENSIONS]; /* C = B D^2 B^T */
    gff_cma_vector axes[GFF_CMA_MOST_DIMENSIONS];       /* B, by columns */
    gff_cma_vector lengths;                             /* D */
    gff_cma_vector draws[GFF_CMA_MOST_POINTS];          /* standard normal, of this generation */
} gff_cma;

/* The population is at least 4. */
void gff_cma_start(gff_cma *cma, size_t dimensions, size_t population, const double *mean,
                   double sigma);

/* Fills `points` with `population` rows of `dimensions` numbers. */
void gff_cma_ask(gff_cma *cma, const gsl_rng *generator, double *points);

/* `order` lists the points that were asked for, from the best to the worst. */
bool gff_cma_tell(gff_cma *cma, const size_t *order, gff_error *error);

/* The Gaussian's width along its longest axis. */
double gff_cma_width(const gff_cma *cma);

#endif
