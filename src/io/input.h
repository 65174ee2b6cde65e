/* What the readers of all formats share. A record is a jet or an event, as the file has them. */
#ifndef GFF_IO_INPUT_H
#define GFF_IO_INPUT_H

#include "io/text.h"
#include "jets/batch.h"
#include "jets/scatter.h"

enum {
    GFF_MAX_PARTICLES = 1000000, /* tens of times a central lead-lead event; 40 MB */
    GFF_MAX_HARD_PARTONS = 32,   /* several times what matrix elements reach */
    GFF_NOTE_SIZE = 320          /* a few lines of a message */
};

/* In GeV. Far enough from overflow that squares of sums are safe. */
#define GFF_MAX_MOMENTUM 1e100

/* The strings, which may be NULL, must outlive the reading. */
typedef struct {
    double unit;             /* GeV to one unit of momentum; 0 to believe the file */
    const char *columns;     /* names for the columns of a table or array */
    const char *weight_name; /* of an event's weights, */
    size_t weight_number;    /* or its place from 1; with neither, the nominal one */
    bool skip_bad;           /* pass over records with bad lines, and count them */
    bool any_scale;          /* let what the file says of mu be wrong */
    bool as_events;          /* group the rows of a table by event alone */
} gff_read_options;

/* What is known of a file once it is open. */
typedef struct {
    const char *format;
    bool events;    /* jets have yet to be found */
    bool ambiguous; /* taken for jets, though they may be events */
    bool pdgids, partons;
    bool event_records;               /* labels come from the hard process of each event */
    bool takes_columns, takes_weight; /* those options mean something */
    bool hadronic_columns;            /* momenta are given by pt, rapidity and azimuth */
    const char *ignored;              /* the names of columns that are not read; or NULL */
    const char *unused;               /* the same for arrays */
    char assumed[GFF_NOTE_SIZE]; /* what the file does not say and is taken for granted, in words */
    double radius;               /* that jets in this format usually have; or 0 */
    bool metric_known;
    gff_metric metric;
    double mu; /* 0 if not stated */
} gff_contents;

/* What the user should hear of, once, when the file has been read. */
typedef enum {
    GFF_SKIPPED,         /* records */
    GFF_SPACELIKE,       /* particles with E well below |p| */
    GFF_LIKE_ANGLES,     /* arrays whose px, py and pz look like pt, eta and phi */
    GFF_UNTERMINATED,    /* the last line */
    GFF_RENUMBERED,      /* times that a table's jet numbers start again */
    GFF_MIXED_KEYS,      /* records with a name among those with numbers, or the reverse */
    GFF_UNMARKED_GAPS,   /* blank lines and comments among rows that are taken for one event */
    GFF_WRONG_UNITS,     /* events */
    GFF_NO_FINAL_STATE,  /* events */
    GFF_NOT_NOMINAL,     /* events */
    GFF_TOO_FEW,         /* events with fewer particles than exclusive jets */
    GFF_ALL_PADDING,     /* jets */
    GFF_EMPTIED,         /* jets that lose all their particles to the cuts */
    GFF_NO_HARD_PROCESS, /* events */
    GFF_NO_FOOTER,       /* listings of events */
    GFF_WRONG_LISTING,   /* events of the other HepMC version */
    GFF_WARNING_KINDS
} gff_warning_kind;

typedef struct {
    size_t count;
    gff_error first; /* about the first case */
} gff_warning;

typedef struct {
    gff_task task;
    gff_read_options options;
    gff_source source;
    gff_text text;
    gff_contents contents;
    gff_warning warnings[GFF_WARNING_KINDS];
    gff_particle hard[GFF_MAX_HARD_PARTONS]; /* outgoing, of the last event's hard process */
    size_t hard_count;
    gff_shard shard;   /* the records of other shards need only be counted */
    uint64_t position; /* of the next record, among those of all the files */
} gff_input;

/* A format; reader.c lists them. Its state starts as `size` zeroes. */
typedef struct {
    bool text;                              /* it reads the input's text, and not its source */
    bool (*recognises)(gff_substring head); /* NULL for any */
    size_t size;
    bool (*open)(gff_input *input, void *state);                   /* fills in the contents */
    bool (*next)(gff_input *input, void *state, gff_batch *batch); /* one record; none at the end */
    void (*close)(void *state);
} gff_format;

void gff_count_warning(gff_input *input, gff_warning_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Call after a failure that spoils one record: true if reading may go on without that record,
 * which `skipped` then marks. */
bool gff_skip_bad(gff_input *input, bool *skipped);

/* Adds to the open record, unless that would pass the limit. */
bool gff_input_add(gff_input *input, gff_batch *batch, gff_particle particle);
bool gff_input_add_all(gff_input *input, gff_batch *batch, const gff_particle *particles,
                       size_t count);

/* Closes the open record; `event` is its number, or -1. */
bool gff_input_close(gff_input *input, gff_batch *batch, int32_t parton, double weight,
                     int64_t event);

/* What is wrong with a particle, in words; NULL if nothing. */
const char *gff_particle_fault(const gff_particle *particle);

/* Whether E^2 is below `share` of p^2. */
static inline bool gff_is_spacelike(const gff_particle *p, double share)
{
    return p->e * p->e < share * (p->px * p->px + p->py * p->py + p->pz * p->pz);
}

/* GeV to one "eV", "keV", "MeV", "GeV" or "TeV", in any case; 0 for anything else. */
double gff_energy_unit(gff_substring name);

#endif
