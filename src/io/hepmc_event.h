/* The lines of one HepMC2 or HepMC3 event. */
#ifndef GFF_IO_HEPMC_EVENT_H
#define GFF_IO_HEPMC_EVENT_H

#include "io/event_weights.h"
#include "io/hard.h"

typedef struct {
    int version; /* 2 or 3 inside a listing, and 0 outside */
    gff_weight_names names;
    gff_weight_values weights;
} gff_hepmc_listing;

typedef struct {
    size_t line; /* of its E */
    int64_t number;
    size_t announced, listed; /* particles */
    double unit;              /* GeV, as the file says */
    int32_t vertex, beams[2]; /* in HepMC2: the last V line, and the beams' barcodes */
    size_t lepton_beams, other_beams;
    size_t right_masses, wrong_masses;
    gff_hard_process hard;
} gff_hepmc_event;

/* GeV to one unit of the event's momenta. */
static inline double gff_hepmc_unit(const gff_input *input, const gff_hepmc_event *event)
{
    return input->options.unit > 0 ? input->options.unit : event->unit;
}

/* Reads a line, from the E onwards, and adds a final particle to the open record. `fatal` is set
 * on a failure that skipping the event cannot excuse. */
bool gff_read_hepmc_line(gff_input *input, gff_hepmc_listing *listing, gff_hepmc_event *event,
                         gff_span line, gff_batch *batch, bool *fatal);

#endif
