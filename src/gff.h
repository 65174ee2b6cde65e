/* gff's interface for C and C++. The manual page gff-c(3) has examples.
 *
 * A runtime is a Lua state with gff loaded. One thread at a time may use it; different runtimes
 * share nothing. The library never prints, exits or aborts, and leaves signal handlers, the locale,
 * floating-point modes and GSL's error handler as it found them.
 *
 * Observables, fillers and sets belong to the runtime that made them, and live until gff_free or
 * gff_close. A call that fails leaves the runtime usable, and its results NULL, NaN or zero.
 *
 * `options` is NULL, or the inside of a Lua table of options, such as "bins = 50, nf = 4".
 * Energies are in GeV. A parton is a name such as "g", "ubar", "singlet" or "u-d". */
#ifndef GFF_H
#define GFF_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct gff_runtime gff_runtime;
typedef struct gff_observable gff_observable;
typedef struct gff_filler gff_filler;
typedef struct gff_set gff_set;

typedef enum { GFF_OK = 0, GFF_FAILED = 1 } gff_status;

/* One jet. Start from all zeroes; the arrays have `count` items, and are not kept. */
typedef struct {
    size_t count;
    const double *px, *py, *pz, *e;
    const int *pdgid;   /* may be NULL, unless the observable's weight needs it */
    const char *metric; /* "ee" (or NULL) for energies and angles; "pp" for pt, y and phi */
} gff_jet_arrays;

/* Runtimes */

/* NULL if there is no memory. */
gff_runtime *gff_open(void);

/* Frees all that the runtime made. Takes NULL too. */
void gff_close(gff_runtime *runtime);

/* Why the last call failed, and its warnings and notes, one to a line. Never NULL; empty when
 * there is nothing to say. Valid until the next call that returns a status. */
const char *gff_last_error(const gff_runtime *runtime);
const char *gff_last_messages(const gff_runtime *runtime);

/* Frees an observable, filler or set. What was made from it stays valid. Takes NULL too. */
gff_status gff_free(gff_runtime *runtime, const void *object);

/* Lua */

/* Runs Lua code, in which `gff` is a global. Globals stay from call to call. */
gff_status gff_run(gff_runtime *runtime, const char *code);

/* Makes an observable or a set the Lua global `name`. */
gff_status gff_to_lua(gff_runtime *runtime, const void *object, const char *name);

/* The value of a Lua expression. */
gff_status gff_number_from_lua(gff_runtime *runtime, const char *expression, double *number);
gff_status gff_observable_from_lua(gff_runtime *runtime, const char *expression,
                                   gff_observable **observable);
gff_status gff_set_from_lua(gff_runtime *runtime, const char *expression, gff_set **set);

/* Observables */

/* `text` is the path of an observable file, a built-in such as "ptd", or a formula for xhat. */
gff_status gff_observable_load(gff_runtime *runtime, const char *text, gff_observable **observable);

gff_status gff_observable_measure(gff_runtime *runtime, const gff_observable *observable,
                                  const gff_jet_arrays *jet, double *value);

/* Making sets */

/* Starts a set at the scale mu, to be filled jet by jet. Options: bins, range, edges, nf. */
gff_status gff_filler_new(gff_runtime *runtime, const gff_observable *observable, double mu,
                          const char *options, gff_filler **filler);

/* `parton` is the PDG id of the jet's parton, and `weight` is 1 for unweighted jets.
 * A jet that is refused leaves the filler as it was. `value` may be NULL. */
gff_status gff_filler_add(gff_runtime *runtime, gff_filler *filler, const gff_jet_arrays *jet,
                          int parton, double weight, double *value);

/* The set of the jets so far. More may be added afterwards. */
gff_status gff_filler_set(gff_runtime *runtime, const gff_filler *filler, gff_set **set);

/* A set from `bins` + 1 edges, and `bins` probabilities each for the gluon and for all quarks. */
gff_status gff_set_from_arrays(gff_runtime *runtime, const gff_observable *observable, double mu,
                               size_t bins, const double *edges, const double *gluon,
                               const double *quark, gff_set **set);

/* The options are those of set:evolve. */
gff_status gff_set_evolve(gff_runtime *runtime, const gff_set *set, double mu, const char *options,
                          gff_set **evolved);

/* `observable` may be NULL, unless the set is to be evolved and its file holds no formula. */
gff_status gff_set_load(gff_runtime *runtime, const char *path, const gff_observable *observable,
                        gff_set **set);

gff_status gff_set_save(gff_runtime *runtime, const gff_set *set, const char *path);

/* Reading sets */

gff_status gff_set_mu(gff_runtime *runtime, const gff_set *set, double *mu);
gff_status gff_set_bins(gff_runtime *runtime, const gff_set *set, size_t *bins);

/* Write bins + 1 edges, or bins probabilities. They fail, and write nothing, if there is less
 * `room` than that. */
gff_status gff_set_edges(gff_runtime *runtime, const gff_set *set, double *edges, size_t room);
gff_status gff_set_probabilities(gff_runtime *runtime, const gff_set *set, const char *parton,
                                 double *probabilities, size_t room);

/* Order 1 gives the mean. */
gff_status gff_set_moment(gff_runtime *runtime, const gff_set *set, const char *parton, int order,
                          double *moment);

/* For a program with its own Lua 5.4, and no runtime: luaL_requiref(L, "gff", luaopen_gff, 1). */
struct lua_State;
int luaopen_gff(struct lua_State *L);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
