/* Each switch has an argument, such as a - b for a < b, and takes a branch that follows from it:
 * its sign, or its whole part. Branches are compared on a lattice of z, and changes are bisected.
 * A window narrower than the lattice must hold a turning point of the argument, or a breakpoint of
 * an earlier instruction, so both are added to the lattice. */
#include "expr/breakpoints.h"

#include "expr/operations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Chosen, not tuned: even steps down to z = 1/64; then 16 steps to a factor e as far as 1 - z can
 * differ from 1; then one step to a factor e. That makes fewer than LATTICE_ROOM points. */
static const double EVEN_STEP = 1.0 / 1024, EVEN_END = 1.0 / 64, FINE_END = 1e-17, LEAST_Z = 1e-300;
enum { FINE_STEPS = 16, LATTICE_ROOM = 1800 };

/* Relative distance within which two places are one: some hundreds of roundings. */
static const double SAME_PLACE = 1e-13;

typedef struct {
    const gff_program *program;
    const gff_instruction *instruction; /* the switch being surveyed */
    double *places;                     /* found so far */
    size_t count, limit;
    double *z, *arguments, *second; /* the lattice, and the argument on it */
} survey;

static bool is_comparison(uint8_t code)
{
    return code == OP_lt || code == OP_le || code == OP_eq;
}

static bool takes_difference(uint8_t code)
{
    return is_comparison(code) || code == OP_min || code == OP_max;
}

static bool takes_quotient(uint8_t code)
{
    return code == OP_mod || code == OP_fmod;
}

static bool switches_in_z(const gff_program *program, const gff_instruction *instruction)
{
    uint8_t code = instruction->operation;
    if (code == OP_select) {
        const gff_instruction *condition = &program->instructions[instruction->operands[0]];
        return !condition->needs_x && !is_comparison(condition->operation);
    }
    return !instruction->needs_x &&
           (takes_difference(code) || takes_quotient(code) || code == OP_abs || code == OP_sign ||
            code == OP_floor || code == OP_ceil);
}

/* Runs the program as far as an operand, which does not depend on what stands in for x. */
static void run_operand(const survey *self, int which, size_t count, const double *z, double *out)
{
    gff_program part = {self->instruction->operands[which] + 1U, self->program->instructions};
    gff_program_run(&part, (gff_points){count, z, z, z, false}, out);
}

static void find_arguments(const survey *self, size_t count, const double *z, double *arguments)
{
    uint8_t code = self->instruction->operation;
    run_operand(self, 0, count, z, arguments);
    if (!takes_difference(code) && !takes_quotient(code)) return;
    run_operand(self, 1, count, z, self->second);
    for (size_t i = 0; i < count; i++)
        arguments[i] =
            takes_quotient(code) ? arguments[i] / self->second[i] : arguments[i] - self->second[i];
}

static double argument_at(const survey *self, double z)
{
    double argument;
    find_arguments(self, 1, &z, &argument);
    return argument;
}

/* Never NaN, so that branches can be compared. */
static double branch_of(const survey *self, double argument)
{
    if (isnan(argument)) return 0.5;
    switch (self->instruction->operation) {
    case OP_floor:
    case OP_mod: return floor(argument);
    case OP_ceil: return ceil(argument);
    case OP_fmod: return trunc(argument);
    default: return (argument > 0) - (argument < 0);
    }
}

/* The z in (low, high) at which sense * argument is greatest, by ternary search. */
static double turning_point(const survey *self, double low, double high, double sense)
{
    while (high - low > SAME_PLACE * high) {
        double left = low + (high - low) / 3, right = high - (high - low) / 3;
        if (sense * argument_at(self, left) < sense * argument_at(self, right))
            low = left;
        else
            high = right;
    }
    return low;
}

static int by_decreasing(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a < b) - (a > b);
}

/* It starts beyond 1/2, so that a switch or a turning point there is seen from both sides. */
static size_t lay_lattice(double *z)
{
    size_t count = 1;
    double fine = exp(-1.0 / FINE_STEPS), coarse = exp(-1.0);
    for (z[0] = 0.5 + EVEN_STEP; z[count - 1] > LEAST_Z; count++) {
        double last = z[count - 1];
        z[count] = last > EVEN_END ? last - EVEN_STEP : last * (last > FINE_END ? fine : coarse);
    }
    return count;
}

/* Fills self->z and self->arguments, and returns their length. */
static size_t sample_switch(survey *self)
{
    size_t plain = lay_lattice(self->z), count = plain;
    find_arguments(self, plain, self->z, self->arguments);
    for (size_t i = 1; i + 1 < plain; i++) {
        double before = self->arguments[i] - self->arguments[i - 1];
        double after = self->arguments[i + 1] - self->arguments[i];
        if ((before > 0 && after <= 0) || (before < 0 && after >= 0))
            self->z[count++] =
                turning_point(self, self->z[i + 1], self->z[i - 1], before > 0 ? 1 : -1);
    }
    for (size_t i = 0; i < self->count; i++) {
        self->z[count++] = self->places[i] * (1 + SAME_PLACE);
        self->z[count++] = self->places[i] * (1 - SAME_PLACE);
    }
    qsort(self->z, count, sizeof *self->z, by_decreasing);
    find_arguments(self, count, self->z, self->arguments);
    return count;
}

static void record(survey *self, double z)
{
    bool repeats = self->count > 0 && fabs(self->places[self->count - 1] - z) <= SAME_PLACE * z;
    if (!repeats && z <= 0.5 * (1 + SAME_PLACE)) self->places[self->count++] = z;
}

/* Records every change of branch that it meets, from `high` down to `low`. */
static void bisect(survey *self, double high, double high_branch, double low, double low_branch)
{
    if (high_branch == low_branch || self->count == self->limit || low > 0.5 * (1 + SAME_PLACE))
        return;
    double middle = (low + high) / 2;
    if (middle == low || middle == high) {
        record(self, high);
        return;
    }
    double branch = branch_of(self, argument_at(self, middle));
    bisect(self, high, high_branch, middle, branch);
    bisect(self, middle, branch, low, low_branch);
}

/* Adds the places of one switch, and keeps the largest `kept` of all. */
static void survey_switch(survey *self, size_t kept)
{
    size_t points = sample_switch(self);
    self->limit = self->count + kept;
    for (size_t i = 1; i < points; i++)
        bisect(self, self->z[i - 1], branch_of(self, self->arguments[i - 1]), self->z[i],
               branch_of(self, self->arguments[i]));
    size_t all = self->count;
    qsort(self->places, all, sizeof *self->places, by_decreasing);
    self->count = 0;
    for (size_t i = 0; i < all && self->count < kept; i++)
        record(self, self->places[i]);
}

bool gff_find_breakpoints(const gff_recursion *xhat, size_t most, gff_breakpoints *found,
                          gff_error *error)
{
    *found = (gff_breakpoints){.z = found->z};
    if (xhat->callback) return true;
    /* One more for z = 1/2, and one to tell whether there are more than `most`. */
    size_t kept = most + 2, room = 2 * (LATTICE_ROOM + kept);
    double *memory = malloc(4 * room * sizeof *memory);
    if (!memory) return gff_out_of_memory(error);
    survey self = {.program = &xhat->program, .places = memory, .z = memory + room};
    self.arguments = memory + 2 * room, self.second = memory + 3 * room;
    for (size_t k = 0; k < xhat->program.count; k++) {
        self.instruction = &xhat->program.instructions[k];
        if (switches_in_z(self.program, self.instruction)) survey_switch(&self, kept);
    }
    found->at_half = self.count > 0 && self.places[0] >= 0.5 * (1 - SAME_PLACE);
    size_t inside = self.count - found->at_half;
    found->complete = inside <= most;
    found->count = found->complete ? inside : most;
    memcpy(found->z, self.places + found->at_half, found->count * sizeof *found->z);
    free(memory);
    return true;
}
