/* The operations of a program, listed once for the files of this folder. Their names are those of
 * lua/gff/observable/graph.lua, but half_power is what a^0.5 becomes: a square root with the signs
 * of pow. power and floored_remainder are in program.c. */
#ifndef GFF_EXPR_OPERATIONS_H
#define GFF_EXPR_OPERATIONS_H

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
    X(half_power, 1, sqrt(a == -INFINITY ? INFINITY : a) + 0.0)                                    \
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

#endif
