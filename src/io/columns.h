/* Which column of a table or array holds what, by their names; and the particle in a row. */
#ifndef GFF_IO_COLUMNS_H
#define GFF_IO_COLUMNS_H

#include "io/substring.h"
#include "jets/batch.h"

enum {
    GFF_MAX_COLUMNS = 1024, /* room for a flat ntuple; a row's cells still fit the stack */
    GFF_ABSENT = -1,
    GFF_NAMES_SIZE = 100 /* a line of a message */
};

/* What may part the cells of a row. */
#define GFF_SEPARATORS ",;\t| "

typedef enum {
    GFF_COLUMN_JET,
    GFF_COLUMN_EVENT,
    GFF_COLUMN_PARTON,
    GFF_COLUMN_WEIGHT,
    GFF_COLUMN_PDGID, /* from here on they describe the particle, and not its jet */
    GFF_COLUMN_CHARGE,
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
    int doubtful_charge;           /* the same for charges */
    bool charge_in_thirds;
    int repeated;                 /* a kind that is named twice, or GFF_ABSENT */
    int known;                    /* how many names were recognised */
    char ignored[GFF_NAMES_SIZE]; /* the other names, as far as they fit */
    char prefix[GFF_NAMES_SIZE];  /* an unknown one that the particle's names were found under */
    char doubtful_name[GFF_NAMES_SIZE]; /* of the doubtful column of charges */
} gff_layout;

static inline bool gff_has(const gff_layout *layout, gff_column kind)
{
    return layout->place[kind] != GFF_ABSENT;
}

const char *gff_column_name(gff_column kind);

/* Reads any line as a header. Where the momentum is given twice over, keeps one way. */
gff_layout gff_layout_from_header(gff_substring line);

/* The columns that are needed and absent, in words; NULL if none. */
const char *gff_layout_lacks(const gff_layout *layout);

/* Whether a column of this name would hold the weights of jets. */
bool gff_has_weight_name(gff_substring name);

/* What a number of a column is worth, in GeV if it is an energy. The option units wins over the
 * column's own unit, and that over the one that the file states; either may be 0. */
double gff_column_unit(const gff_layout *layout, gff_column kind, double option, double stated);

void gff_take_doubtful_charge(gff_layout *layout);

/* No columns yet. */
gff_layout gff_empty_layout(char separator);

/* Adds to a list of names for a message, which ends with "..." once it is full. */
void gff_list_name(char list[GFF_NAMES_SIZE], gff_substring name);

/* The particle of a row whose numbers, by kind and in GeV, are `values`, with 0 for absent ones.
 * Returns what is wrong with it, in words, or NULL. */
const char *gff_particle_of_row(const gff_layout *layout, const double values[GFF_COLUMN_KINDS],
                                gff_particle *particle);

#endif
