/* Checks for the C programs that spec/api/embed_spec.lua runs. They print only when one fails. */
#ifndef GFF_SPEC_CHECK_H
#define GFF_SPEC_CHECK_H

#include "gff.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void check(const gff_runtime *runtime, int holds, const char *claim, int line)
{
    if (holds) return;
    fprintf(stderr, "line %d: %s\nlast error: %s\n", line, claim, gff_last_error(runtime));
    _Exit(EXIT_FAILURE);
}

typedef struct {
    const char *name;
    void (*run)(void);
} test_case;

/* The case that the command line names, from a list that ends with a NULL name. */
static inline const test_case *named_case(const test_case *cases, int count, char **arguments)
{
    for (; count == 2 && cases->name; cases++)
        if (strcmp(cases->name, arguments[1]) == 0) return cases;
    fputs("the one argument must name a case\n", stderr);
    _Exit(EXIT_FAILURE);
}

#define CHECK(claim) check(runtime, claim, #claim, __LINE__)
#define OK(call) CHECK((call) == GFF_OK && gff_last_error(runtime)[0] == '\0')
#define FAILS(call, words) CHECK((call) == GFF_FAILED && strstr(gff_last_error(runtime), words))
#define NEAR(expected, actual, tolerance) CHECK(fabs((actual) - (expected)) <= (tolerance))

#endif
