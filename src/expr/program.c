/* Runs a program one instruction at a time over a block of points, so that the cost of choosing
 * the operation is shared, and each loop can use the vector unit. */
#include "expr/program.h"

#include "base/simd.h"
#include "expr/elementary.h"
#include "expr/operations.h"

#include <math.h>
#include <string.h>

#define AS_SIGNATURE(name, operands, value) {#name, operands},
static const struct {
    const char *name;
    size_t operands;
} signatures[] = {{"constant", 0}, {"z", 0}, {"x1", 0}, {"x2", 0}, OPERATIONS(AS_SIGNATURE)};

/* The values of all instructions for one block of points live on the stack: 64 kB, which gives the
 * longest program two points at a time. A block of 128 keeps a usual one in the first cache. */
enum { SCRATCH_SIZE = 2 * GFF_MAX_INSTRUCTIONS, MAX_BLOCK = 128 };

GFF_INLINE double power(double base, double exponent)
{
    if (exponent == 2) return base * base;
    if (exponent == 1) return base;
    return exponent == 0.5 && base > 0 ? sqrt(base) : pow(base, exponent);
}

/* Lua's `%`: the result has the sign of the divisor. */
GFF_INLINE double floored_remainder(double a, double b)
{
    double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

#define AS_LOOP(name, operands, value)                                                             \
    case OP_##name:                                                                                \
        for (size_t i = 0; i < count; i++) {                                                       \
            double a = first[i], b = (operands) > 1 ? second[i] : 0;                               \
            double c = (operands) > 2 ? third[i] : 0;                                              \
            (void)b, (void)c;                                                                      \
            out[i] = (value);                                                                      \
        }                                                                                          \
        break;

GFF_VECTORISED static void apply_operation(uint8_t code, size_t count, const double *first,
                                           const double *second, const double *third,
                                           double *restrict out)
{
    switch (code) {
        OPERATIONS(AS_LOOP)
    default: break;
    }
}

static bool jumps(uint8_t code)
{
    return code == OP_mod || code == OP_fmod || code == OP_sign || code == OP_floor ||
           code == OP_ceil || code == OP_lt || code == OP_le || code == OP_eq;
}

/* Marks all that the last instruction is computed from. Operands come before their users. */
static void mark_exact(gff_program *program)
{
    program->instructions[program->count - 1].exact = true;
    for (size_t k = program->count; k-- > 0;) {
        const gff_instruction *user = &program->instructions[k];
        for (size_t i = 0; user->exact && i < signatures[user->operation].operands; i++)
            program->instructions[user->operands[i]].exact = true;
    }
}

/* Does at once what is the same for all points. The usual powers become operations that the vector
 * unit has, with the values that `power` gives them. */
static void fold_constants(const gff_program *program, gff_instruction *instruction)
{
    size_t count = signatures[instruction->operation].operands, constants = 0;
    double values[3] = {NAN, NAN, NAN};
    for (size_t i = 0; i < count; i++) {
        const gff_instruction *operand = &program->instructions[instruction->operands[i]];
        if (operand->operation == OP_constant) values[i] = operand->constant, constants++;
    }
    if (count > 0 && constants == count) {
        apply_operation(instruction->operation, 1, values, values + 1, values + 2,
                        &instruction->constant);
        instruction->operation = OP_constant;
    } else if (instruction->operation == OP_pow) {
        if (values[1] == 2) instruction->operands[1] = instruction->operands[0];
        if (values[1] == 2 || values[1] == 1) instruction->operation = OP_mul;
        if (values[1] == 0.5) instruction->operation = OP_half_power;
    }
}

bool gff_program_append(gff_program *program, const char *name, const size_t operands[3],
                        double constant, gff_error *error)
{
    uint8_t code = 0;
    while (code < OPERATION_COUNT && strcmp(signatures[code].name, name) != 0)
        code++;
    if (code == OPERATION_COUNT) return gff_fail(error, "unknown operation '%s'", name);
    gff_instruction instruction = {
        .operation = code, .needs_x = code == OP_x1 || code == OP_x2, .constant = constant};
    for (size_t i = 0; i < signatures[code].operands; i++) {
        if (operands[i] >= program->count) return gff_fail(error, "'%s' lacks an operand", name);
        instruction.operands[i] = (uint16_t)operands[i];
        instruction.needs_x |= program->instructions[operands[i]].needs_x;
    }
    fold_constants(program, &instruction);
    program->instructions[program->count++] = instruction;
    if (jumps(code)) mark_exact(program);
    return true;
}

GFF_VECTORISED static void spread(double value, size_t count, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = value;
}

/* One block of points on its way through a program. */
typedef struct {
    const gff_program *program;
    gff_points points;
    bool quick;
    double *scratch; /* a row of `stride` values for each instruction */
    size_t stride;
} block;

/* The values of an instruction. Those of the variables are read where the caller has them. */
static const double *row_of(const block *self, size_t index)
{
    switch (self->program->instructions[index].operation) {
    case OP_x1: return self->points.x1;
    case OP_x2: return self->points.x2;
    case OP_z: return self->points.one_z ? self->scratch + index * self->stride : self->points.z;
    default: return self->scratch + index * self->stride;
    }
}

static void compute(const block *self, const gff_instruction *instruction, size_t count,
                    double *out)
{
    uint8_t code = instruction->operation;
    const double *first = row_of(self, instruction->operands[0]);
    const double *second = row_of(self, instruction->operands[1]);
    bool quick = self->quick && !instruction->needs_x && !instruction->exact;
    if (quick && code == OP_exp)
        gff_exp_each(count, first, out);
    else if (quick && code == OP_log)
        gff_log_each(count, first, out);
    else if (quick && code == OP_pow)
        gff_pow_each(count, first, second, out);
    else
        apply_operation(code, count, first, second, row_of(self, instruction->operands[2]), out);
}

/* What is the same for all points is computed once, in the first block, and spread out. */
static void run_block(const block *self, bool first)
{
    for (size_t k = 0; k < self->program->count; k++) {
        const gff_instruction *instruction = &self->program->instructions[k];
        uint8_t code = instruction->operation;
        double *out = self->scratch + k * self->stride;
        if (code == OP_constant || (self->points.one_z && !instruction->needs_x)) {
            if (!first) continue;
            out[0] = code == OP_z ? self->points.z[0] : instruction->constant;
            if (signatures[code].operands > 0) compute(self, instruction, 1, out);
            spread(out[0], self->points.count, out);
        } else if (signatures[code].operands > 0) {
            compute(self, instruction, self->points.count, out);
        }
    }
}

static void run(const gff_program *program, gff_points points, bool quick, double *values)
{
    _Alignas(64) double scratch[SCRATCH_SIZE]; /* a cache line, and the widest vector */
    size_t stride = SCRATCH_SIZE / program->count;
    if (stride > MAX_BLOCK) stride = MAX_BLOCK;
    block self = {program, points, quick, scratch, stride};
    for (size_t done = 0; done < points.count; done += stride) {
        size_t count = points.count - done < stride ? points.count - done : stride;
        self.points = (gff_points){count, points.z + (points.one_z ? 0 : done), points.x1 + done,
                                   points.x2 + done, points.one_z};
        run_block(&self, done == 0);
        memmove(values + done, row_of(&self, program->count - 1), count * sizeof *values);
    }
}

void gff_program_run(const gff_program *program, gff_points points, double *values)
{
    run(program, points, false, values);
}

void gff_program_run_quickly(const gff_program *program, gff_points points, double *values)
{
    run(program, points, true, values);
}
