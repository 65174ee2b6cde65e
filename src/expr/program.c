#include "expr/program.h"

#include "base/simd.h"

#include <math.h>
#include <string.h>

/* name, operand count, value for operands a, b, c */
#define OPERATIONS(X)                                                                              \
    X(add, 2, a + b)                                                                               \
    X(sub, 2, a - b)                                                                               \
    X(mul, 2, (a) * (b))                                                                           \
    X(div, 2, a / b)                                                                               \
    X(pow, 2, power(a, b))                                                                         \
    X(mod, 2, floored_remainder(a, b))                                                             \
    X(fmod, 2, fmod(a, b))                                                                         \
    X(neg, 1, -a)                                                                                  \
    X(abs, 1, fabs(a))                                                                             \
    X(sign, 1, a > 0 ? 1 : a < 0 ? -1 : a)                                                         \
    X(floor, 1, floor(a))                                                                          \
    X(ceil, 1, ceil(a))                                                                            \
    X(min, 2, b < a ? b : a)                                                                       \
    X(max, 2, a < b ? b : a)                                                                       \
    X(sqrt, 1, sqrt(a))                                                                            \
    X(exp, 1, exp(a))                                                                              \
    X(log, 1, log(a))                                                                              \
    X(log2, 1, log2(a))                                                                            \
    X(log10, 1, log10(a))                                                                          \
    X(sin, 1, sin(a))                                                                              \
    X(cos, 1, cos(a))                                                                              \
    X(tan, 1, tan(a))                                                                              \
    X(asin, 1, asin(a))                                                                            \
    X(acos, 1, acos(a))                                                                            \
    X(atan2, 2, atan2(a, b))                                                                       \
    X(sinh, 1, sinh(a))                                                                            \
    X(cosh, 1, cosh(a))                                                                            \
    X(tanh, 1, tanh(a))                                                                            \
    X(lt, 2, a < b ? 1 : 0)                                                                        \
    X(le, 2, a <= b ? 1 : 0)                                                                       \
    X(eq, 2, a == b ? 1 : 0)                                                                       \
    X(select, 3, a != 0 ? b : c)

#define AS_CODE(name, operands, value) OP_##name,
enum { OP_constant, OP_z, OP_x1, OP_x2, OPERATIONS(AS_CODE) OPERATION_COUNT };

#define AS_SIGNATURE(name, operands, value) {#name, operands},
static const struct {
    const char *name;
    size_t operands;
} signatures[] = {{"constant", 0}, {"z", 0}, {"x1", 0}, {"x2", 0}, OPERATIONS(AS_SIGNATURE)};

/* The values of all instructions for one block of points live on the stack. */
enum { SCRATCH_SIZE = 2 * GFF_MAX_INSTRUCTIONS, MAX_BLOCK = 128 };

bool gff_program_append(gff_program *program, const char *name, const size_t operands[3],
                        double constant, gff_error *error)
{
    uint8_t code = 0;
    while (code < OPERATION_COUNT && strcmp(signatures[code].name, name) != 0)
        code++;
    if (code == OPERATION_COUNT) return gff_fail(error, "unknown operation '%s'", name);
    gff_instruction instruction = {code, code == OP_x1 || code == OP_x2, {0, 0, 0}, constant};
    for (size_t i = 0; i < signatures[code].operands; i++) {
        if (operands[i] >= program->count) return gff_fail(error, "'%s' lacks an operand", name);
        instruction.operands[i] = (uint16_t)operands[i];
        instruction.needs_x |= program->instructions[operands[i]].needs_x;
    }
    program->instructions[program->count++] = instruction;
    return true;
}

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

static void run_instruction(const gff_instruction *instruction, const gff_points *block,
                            size_t count, const double *scratch, size_t stride, double *out)
{
    const uint16_t *operands = instruction->operands;
    switch (instruction->operation) {
    case OP_constant: *out = instruction->constant; break;
    case OP_z: memcpy(out, block->z, count * sizeof *out); break;
    case OP_x1: memcpy(out, block->x1, count * sizeof *out); break;
    case OP_x2: memcpy(out, block->x2, count * sizeof *out); break;
    default:
        apply_operation(instruction->operation, count, scratch + operands[0] * stride,
                        scratch + operands[1] * stride, scratch + operands[2] * stride, out);
    }
}

/* What is the same for all points is computed once, in the first block, and spread out. */
static void run_block(const gff_program *program, const gff_points *block, bool first,
                      double *scratch, size_t stride)
{
    for (size_t k = 0; k < program->count; k++) {
        const gff_instruction *instruction = &program->instructions[k];
        bool shared =
            instruction->operation == OP_constant || (block->one_z && !instruction->needs_x);
        double *out = scratch + k * stride;
        if (shared && !first) continue;
        out[0] = NAN; /* an analyser cannot see that every instruction writes it */
        run_instruction(instruction, block, shared ? 1 : block->count, scratch, stride, out);
        for (size_t i = 1; shared && i < block->count; i++)
            out[i] = out[0];
    }
}

void gff_program_run(const gff_program *program, gff_points points, double *values)
{
    _Alignas(64) double scratch[SCRATCH_SIZE];
    size_t stride = SCRATCH_SIZE / program->count;
    if (stride > MAX_BLOCK) stride = MAX_BLOCK;
    for (size_t done = 0; done < points.count; done += stride) {
        size_t count = points.count - done < stride ? points.count - done : stride;
        gff_points block = {count, points.z + (points.one_z ? 0 : done), points.x1 + done,
                            points.x2 + done, points.one_z};
        run_block(program, &block, done == 0, scratch, stride);
        memcpy(values + done, scratch + (program->count - 1) * stride, count * sizeof *values);
    }
}
