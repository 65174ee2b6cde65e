/* What a solver is asked to do in one go: segments of a plan (lua/gff/evolve/plan.lua) that follow
 * one another in one direction, under one recursion. */
#ifndef GFF_EVOLVE_LEG_H
#define GFF_EVOLVE_LEG_H

#include "qcd/coupling.h"

typedef struct {
    double tau; /* at its end, counted from the start of the leg */
    int nf;     /* the active flavours; heavier ones stand still */
} gff_segment;

typedef struct {
    const gff_segment *segments;
    size_t count;
    bool nlo;
    /* Only the next order needs these. */
    gff_coupling coupling;
    double from, scale_factor; /* the coupling is taken at scale_factor times the scale */
    double tree;               /* the generalized-kt exponent */
    bool jet_scheme;           /* or else MS-bar */
} gff_leg;

static inline double gff_leg_tau(const gff_leg *leg)
{
    return leg->segments[leg->count - 1].tau;
}

#endif
