/* gff's interface for C and C++. The manual page gff-c(3) has examples.
 *
 * A runtime is a Lua state with gff loaded. One thread at a time may use it; different runtimes
 * share nothing. The library never prints, exits or aborts, and leaves signal handlers, the locale,
 * floating-point modes and GSL's error handler as it found them.
 *
 * Objects, such as observables, jets and sets, belong to the runtime that made them, and live until
 * gff_free or gff_close. Their pointers are never used again, so a stale one is always an error.
 * A call that fails leaves the runtime usable, and its results NULL, NaN or zero.
 *
 * `options` is NULL, or the inside of a Lua table of options, such as "bins = 50, nf = 4".
 * Energies are in GeV. A parton is a name such as "g", "ubar", "singlet" or "u-d". */
#ifndef GFF_H
#define GFF_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct gff_runtime gff_runtime;
typedef struct gff_observable gff_observable;
typedef struct gff_jets gff_jets;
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

typedef enum { GFF_FLOAT64, GFF_FLOAT32, GFF_INT32, GFF_INT64 } gff_flat_type;

/* An array of numbers; with NULL for `data` there is none. */
typedef struct {
    const void *data;
    gff_flat_type type;
    size_t stride; /* bytes from one number to the next; 0 if they are adjacent */
} gff_flat_column;

/* Beside PDG ids, a jet's parton may be one of these. */
enum { GFF_NO_PARTON = 0, GFF_ANY_QUARK = 81 };

/* Many jets, or events. Start from all zeroes. */
typedef struct {
    size_t count;
    const int64_t *offsets; /* count + 1: jet j has the particles from [j] to before [j + 1] */
    size_t width;           /* without offsets: each has this many, and zero momenta are padding */

    /* By particle. A momentum is px and py, or pt and phi; then pz, eta or rapidity; then e, mass
     * or neither. With `status`, 1 marks the particles to read, and 23 the hard partons. */
    gff_flat_column px, py, pz, e, pt, eta, rapidity, phi, mass, pdgid, charge, status;

    gff_flat_column parton, weight; /* by jet */
    int events;                     /* not 0: these are events, in which jets are to be found */
    const char *metric;             /* "ee" or "pp"; NULL for ee with jets, and pp with events */
} gff_flat_jets;

/* Runtimes */

/* NULL if there is no memory. */
gff_runtime *gff_open(void);

/* Frees all that the runtime made. Takes NULL too. */
void gff_close(gff_runtime *runtime);

/* Why the last call failed, and its warnings and notes, one to a line. Never NULL; empty when
 * there is nothing to say. Valid until the next call that returns a status. */
const char *gff_last_error(const gff_runtime *runtime);
const char *gff_last_messages(const gff_runtime *runtime);

/* Frees an object. What was made from it stays valid. Takes NULL too. */
gff_status gff_free(gff_runtime *runtime, const void *object);

/* Told how far a stage has come (0 to 1, negative if unknown) some twenty times a second, on the
 * calling thread. GFF_FAILED stops the call, with the error "interrupted". */
typedef gff_status (*gff_watcher)(void *context, const char *stage, double fraction);

/* Has long calls report to `watcher`, or to none if that is NULL. */
gff_status gff_watch(gff_runtime *runtime, gff_watcher watcher, void *context);

/* Lua */

/* Runs Lua code, in which `gff` is a global. Globals stay from call to call. */
gff_status gff_run(gff_runtime *runtime, const char *code);

/* Makes an object the Lua global `name`. */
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

/* Many jets at once */

/* The options are those of gff.jets; with them jets are cut, or found in events. The arrays are not
 * copied, and must stay as they are until the jets are freed. */
gff_status gff_jets_from_arrays(gff_runtime *runtime, const gff_flat_jets *arrays,
                                const char *options, gff_jets **jets);

/* The results of these two are valid until the next call that returns a status. */
gff_status gff_jets_measure(gff_runtime *runtime, const gff_observable *observable,
                            const gff_jets *jets, const double **values, size_t *count);
gff_status gff_jets_to_arrays(gff_runtime *runtime, const gff_jets *jets, gff_flat_jets *arrays);

/* Making sets */

/* Starts a set at the scale mu, to be filled jet by jet. Options: bins, range, edges, nf. */
gff_status gff_filler_new(gff_runtime *runtime, const gff_observable *observable, double mu,
                          const char *options, gff_filler **filler);

/* `parton` is the PDG id of the jet's parton, and `weight` is 1 for unweighted jets.
 * A jet that is refused leaves the filler as it was. `value` may be NULL. */
gff_status gff_filler_add(gff_runtime *runtime, gff_filler *filler, const gff_jet_arrays *jet,
                          int parton, double weight, double *value);

/* Adds all the jets, with their labels and weights; or none, if one is refused. */
gff_status gff_filler_add_jets(gff_runtime *runtime, gff_filler *filler, const gff_jets *jets);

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

/* Any function, method or field of the Lua interface */

typedef enum {
    GFF_NIL,
    GFF_BOOLEAN,  /* integer */
    GFF_INTEGER,  /* integer */
    GFF_NUMBER,   /* number */
    GFF_TEXT,     /* text */
    GFF_NUMBERS,  /* data: `count` doubles */
    GFF_TABLE,    /* data: `count` values; a result that prints as a summary has an object too */
    GFF_OBJECT,   /* object; in a result, text names its class */
    GFF_FUNCTION, /* function, context, release */
    GFF_XHAT,     /* xhat, context, release: a function of three numbers, which is called faster */
    GFF_ARRAYS    /* data: a gff_flat_jets; context, release */
} gff_kind;

typedef struct gff_value gff_value;

/* May call gff. It sets `result`, which starts as nil: on failure, to the text of the error. What
 * that points to must last until gff calls back again, or returns. */
typedef gff_status (*gff_function)(void *context, const gff_value *arguments, size_t count,
                                   gff_value *result);

/* Start from all zeroes. Each object in a value that you receive is yours to free. */
struct gff_value {
    gff_kind kind;
    const char *key; /* in a table: its name, or an integer in decimal; NULL for the next place */
    int64_t integer;
    double number;
    const char *text;
    const void *data;
    size_t count;
    const void *object;
    gff_function function;
    double (*xhat)(void *context, double z, double x1, double x2);
    void *context;
    void (*release)(void *context); /* told when gff has no more use for this; may be NULL */
};

/* Calls object:NAME(arguments); gff.NAME if `object` is NULL; or the object itself if `name` is.
 * The results of these four are valid until the next call that returns a status. Here they are a
 * GFF_TABLE of all that the call returned. */
gff_status gff_call(gff_runtime *runtime, const void *object, const char *name,
                    const gff_value *arguments, size_t count, gff_value *results);

/* object.NAME. If `object` is NULL, here and above, it is gff.NAME or else the Lua global NAME. */
gff_status gff_get(gff_runtime *runtime, const void *object, const char *name, gff_value *value);

/* What the object prints as. */
gff_status gff_summary(gff_runtime *runtime, const void *object, gff_value *text);

/* An object that gff.jets and gff.events take in place of a path, to stream jets from anywhere.
 * For each pass, `start` is called, and gives a function. That gives GFF_ARRAYS, chunk by chunk,
 * and then nil. */
gff_status gff_stream_new(gff_runtime *runtime, const char *name, const gff_value *start,
                          gff_value *stream);

/* For a program with its own Lua 5.4, and no runtime: luaL_requiref(L, "gff", luaopen_gff, 1). */
struct lua_State;
int luaopen_gff(struct lua_State *L);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
