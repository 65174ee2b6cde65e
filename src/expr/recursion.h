/* xhat(z, x1, x2): a compiled program, or a callback where the function could not be compiled. */
#ifndef GFF_EXPR_RECURSION_H
#define GFF_EXPR_RECURSION_H

#include "expr/program.h"

typedef bool gff_recursion_callback(void *context, gff_points points, double *values,
                                    gff_error *error);

typedef struct {
    gff_program program; /* unused when there is a callback */
    gff_recursion_callback *callback;
    void *context;
    bool affine; /* known to be a(z) x1 + b(z) x2 + c(z) */
    bool quick;  /* evaluate by gff_program_run_quickly */
} gff_recursion;

/* A callback may only run on the thread that started the task: see gff_loop.serial. */
static inline bool gff_recursion_is_serial(const gff_recursion *xhat)
{
    return xhat->callback != NULL;
}

/* Fails, naming z, x1 and x2, where xhat raises or gives anything but a finite number. */
bool gff_recursion_evaluate(const gff_recursion *xhat, gff_points points, double *values,
                            gff_error *error);

/* For callbacks: "xhat <problem> at z = ..., x1 = ..., x2 = ...[: <detail>]". Returns false. */
bool gff_recursion_failed(gff_error *error, gff_points points, size_t index, const char *problem,
                          const char *detail);

#endif
