/* Which column of a table holds what: from its header, or from its numbers. */
#ifndef GFF_IO_LAYOUT_H
#define GFF_IO_LAYOUT_H

#include "io/span.h"

enum { GFF_MAX_COLUMNS = 1024, GFF_ABSENT = -1, GFF_NAMES_SIZE = 100 };

typedef enum {
    GFF_COLUMN_JET,
    GFF_COLUMN_EVENT,
    GFF_COLUMN_PARTON,
    GFF_COLUMN_WEIGHT,
    GFF_COLUMN_PDGID, /* from here on they describe the particle, and not its jet */
    GFF_COLUMN_PX,
    GFF_COLUMN_PY,
    GFF_COLUMN_PZ,
    GFF_COLUMN_E,
    GFF_COLUMN_PT,
    GFF_COLUMN_MASS,
    GFF_COLUMN_ETA,
    GFF_COLUMN_RAPIDITY,
    GFF_COLUMN_PHI,
    GFF_COLUMN_KINDS
} gff_column;

typedef struct {
    char separator; /* ' ' for any run of blanks */
    size_t count;
    int place[GFF_COLUMN_KINDS];   /* from 0, or GFF_ABSENT */
    double unit[GFF_COLUMN_KINDS]; /* GeV, where the header gives a unit; else 0 */
    int doubtful_id;               /* the place of a column that may hold PDG ids, or may not */
    int repeated;                  /* a kind that is named twice, or GFF_ABSENT */
    int known;                     /* how many names were recognised */
    char ignored[GFF_NAMES_SIZE];  /* the other names, as far as they fit */
} gff_layout;

static inline bool gff_has(const gff_layout *layout, gff_column kind)
{
    return layout->place[kind] != GFF_ABSENT;
}

const char *gff_column_name(gff_column kind);

/* Reads any line as a header. Where the momentum is given twice over, keeps one way. */
gff_layout gff_layout_from_header(gff_span line);

/* The columns that are needed and absent, in words; NULL if none. */
const char *gff_layout_lacks(const gff_layout *layout);

/* The separator with which a line is mostly numbers; 0 if there is none. */
char gff_data_separator(gff_span line);

/* For rows of bare numbers: [event] px py pz E, and more. False if they are not that. */
bool gff_layout_from_rows(gff_layout *layout, gff_span rows, char separator);

/* Whether the first column counts `rows`: whole numbers, never the same twice running. */
bool gff_counts_rows(gff_span rows, char separator, size_t least_rows);

/* Puts one more column, with no name, before the others. */
void gff_prepend_column(gff_layout *layout);

/* Takes the doubtful column for PDG ids if `rows` put that beyond doubt. */
void gff_settle_doubtful_id(gff_layout *layout, gff_span rows);

#endif
