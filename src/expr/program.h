/* The expression graph of a recursion as a flat array, and its vector evaluator. */
#ifndef GFF_EXPR_PROGRAM_H
#define GFF_EXPR_PROGRAM_H

#include "base/task.h"

#include <stdint.h>

/* Chosen: far beyond any written formula, and small enough for the evaluator's stack. */
enum { GFF_MAX_INSTRUCTIONS = 4096 };

/* Operands are indices of earlier instructions. Truth is 1 or 0. */
typedef struct {
    uint8_t operation;
    bool needs_x; /* false where the value depends on z alone */
    bool exact;   /* a jump may hang on its last digit */
    uint16_t operands[3];
    double constant;
} gff_instruction;

/* The value of a program is that of its last instruction. */
typedef struct {
    size_t count;
    gff_instruction *instructions;
} gff_program;

/* Appends the operation called `name` in lua/gff/observable/graph.lua. The array must have room. */
bool gff_program_append(gff_program *program, const char *name, const size_t operands[3],
                        double constant, gff_error *error);

/* `count` points (z, x1, x2). With `one_z`, all of them share z[0]. */
typedef struct {
    size_t count;
    const double *z, *x1, *x2;
    bool one_z;
} gff_points;

/* Gives the values that Lua's own arithmetic would. Safe to call from several threads. */
void gff_program_run(const gff_program *program, gff_points points, double *values);

/* The same, but powers, exponentials and logarithms of z alone may differ in the last digits: see
 * expr/elementary.h. That is for points that each have their own z, where those take most time. */
void gff_program_run_quickly(const gff_program *program, gff_points points, double *values);

#endif
