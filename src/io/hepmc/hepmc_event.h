/* The lines of one HepMC2 or HepMC3 event. */
#ifndef GFF_IO_HEPMC_EVENT_H
#define GFF_IO_HEPMC_EVENT_H

#include "io/hepmc/event_weights.h"
#include "io/hepmc/hard.h"

/* What holds from one event to the next. */
typedef struct {
    int version; /* 2 or 3 inside a listing, and 0 outside */
    gff_weight_names names;
} gff_hepmc_listing;

typedef struct {
    size_t line; /* of its E */
    int version; /* that its E line has, which is usually the listing's */
    int64_t number;
    size_t announced, listed; /* particles; in HepMC2, those that its V lines have announced */
    int64_t vertices_left;    /* in HepMC2: announced, and not yet seen */
    double unit;              /* GeV, as the file says */
    int32_t vertex, beams[2]; /* in HepMC2: the last V line, and the beams' barcodes */
    size_t lepton_beams, other_beams;
    size_t right_masses, wrong_masses;
    bool own_names; /* it names its weights */
} gff_hepmc_event;

/* All zeroes to start with. */
typedef struct {
    gff_hepmc_listing listing;
    gff_hepmc_event event;
    gff_weight_values weights;
    gff_event_record record;
} gff_hepmc_parser;

/* GeV to one unit of the event's momenta. */
static inline double gff_hepmc_unit(const gff_input *input, const gff_hepmc_event *event)
{
    return input->options.unit > 0 ? input->options.unit : event->unit;
}

/* Reads a line, from the E onwards, and adds a final particle to the open record. `fatal` is set
 * on a failure that skipping the event cannot excuse. */
bool gff_read_hepmc_line(gff_input *input, gff_hepmc_parser *parser, gff_substring line,
                         gff_batch *batch, bool *fatal);

void gff_hepmc_parser_free(gff_hepmc_parser *parser);

#endif
