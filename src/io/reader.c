#include "io/reader.h"

#include <stdlib.h>

/* The formats, in the order in which they are tried: binary ones first, and tables, which take any
 * text, last. A new one needs a folder, and its name here. */
extern const gff_format gff_npz_format, gff_hepmc_format, gff_table_format;
static const gff_format *const FORMATS[] = {&gff_npz_format, &gff_hepmc_format, &gff_table_format};

/* In particles. A batch is 4 to 16 of the pieces that threads build trees of. Events are gathered
 * until there are several for the threads, even with pile-up. */
enum { BATCH_SIZE = 1 << 15, GATHERED_SIZE = 1 << 17 };

#define CONVERT "; convert it on the way in: python -m gff convert FILE | gff ..."

static bool refuse_other_formats(gff_input *input, gff_substring head)
{
    static const struct {
        const char *magic, *advice;
    } OTHERS[] = {
        {"\x93NUMPY", "a bare .npy array; save it with numpy.savez(file, X=X, y=y)"},
        {"\x89HDF", "an HDF5 file" CONVERT},
        {"PAR1", "a Parquet file" CONVERT},
        {"<LesHouchesEvents", "a Les Houches file, of partons; shower them and write HepMC"},
        {"BEGIN YODA_", "a YODA file, of histograms; read it with gff.histogram"},
    };
    for (size_t i = 0; i < sizeof OTHERS / sizeof *OTHERS; i++)
        if (gff_starts_with(head, OTHERS[i].magic))
            return gff_source_fail(&input->source, "this is %s", OTHERS[i].advice);
    if (gff_length(head) > 4 && memcmp(head.start, "root", sizeof "root") == 0)
        return gff_source_fail(&input->source, "this is a ROOT file" CONVERT);
    return true;
}

static bool choose_format(gff_reader *reader)
{
    gff_input *input = &reader->input;
    gff_substring head = gff_source_head(&input->source);
    if (gff_is_empty(head)) return gff_source_fail(&input->source, "the file is empty");
    if (!refuse_other_formats(input, head)) return false;
    for (size_t i = 0; i < sizeof FORMATS / sizeof(const gff_format *); i++) {
        const gff_format *format = reader->format = FORMATS[i];
        if (format->text && !input->text.source && !gff_text_open(&input->text, &input->source))
            return false;
        if (!format->recognises || format->recognises(format->text ? input->text.ahead : head))
            break;
    }
    return true;
}

/* An archive may hold anything, so a refusal says what was tried. */
static bool name_member(gff_input *input)
{
    gff_error cause = input->task.error;
    if (!input->source.member) return false;
    return gff_fail(&input->task.error, "%s (reading '%s' in this %s archive)", cause.text,
                    input->source.member, input->source.archive);
}

bool gff_reader_open(gff_reader *reader, const char *path, gff_read_options options, gff_task task)
{
    gff_input *input = &reader->input;
    input->options = options, input->task = task;
    if (!gff_source_open(&input->source, path, &input->task) || !choose_format(reader))
        return name_member(input);
    reader->state = calloc(1, reader->format->size);
    if (!reader->state) return gff_out_of_memory(&input->task.error);
    return reader->format->open(input, reader->state) || name_member(input);
}

static bool read_record(gff_reader *reader, gff_batch *batch)
{
    size_t before = batch->jet_count;
    if (!reader->format->next(&reader->input, reader->state, batch)) return false;
    reader->ended = batch->jet_count == before;
    reader->input.position += !reader->ended;
    return true;
}

static bool read_jet(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    if (!read_record(reader, batch)) return false;
    if (!selection || reader->ended) return true;
    if (gff_select_particles(selection, batch) == 0)
        gff_count_warning(&reader->input, GFF_EMPTIED, "%s", "");
    gff_select_last_jet(selection, batch);
    return true;
}

static bool gather_event(gff_reader *reader, const gff_selection *selection)
{
    gff_input *input = &reader->input;
    if (!read_record(reader, &reader->events)) return false;
    if (reader->ended) return true;
    long long number = reader->events.jets[reader->events.jet_count - 1].event;
    if (gff_select_particles(selection, &reader->events) < selection->definition.exclusive)
        gff_count_warning(input, GFF_TOO_FEW, "%lld", number);
    if (input->contents.event_records && input->hard_count == 0 &&
        selection->parton == GFF_PARTON_UNKNOWN)
        gff_count_warning(input, GFF_NO_HARD_PROCESS, "%lld", number);
    return gff_batch_add_particles(&reader->partons, input->hard, input->hard_count,
                                   &input->task.error) &&
           gff_batch_close_jet(&reader->partons, GFF_PARTON_UNKNOWN, 1, &input->task.error);
}

static size_t size_of(const gff_batch *batch)
{
    return batch->particle_count + batch->jet_count;
}

static bool find_in_events(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    gff_batch_clear(&reader->events);
    gff_batch_clear(&reader->partons);
    while (!reader->ended && size_of(&reader->events) < GATHERED_SIZE)
        if (!gather_event(reader, selection)) return false;
    return gff_select_from_events(selection, &reader->events, &reader->partons, batch,
                                  &reader->input.task);
}

bool gff_reader_fill(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    gff_input *input = &reader->input;
    bool find = selection && selection->find;
    /* A jet's place in the file is then not known until those before it have been read. */
    if (find || input->options.skip_bad || (selection && gff_has_cuts(selection)))
        input->shard = (gff_shard){0};
    while (!reader->ended && size_of(batch) < BATCH_SIZE)
        if (!(find ? find_in_events : read_jet)(reader, selection, batch)) return false;
    return true;
}

void gff_reader_close(gff_reader *reader)
{
    if (reader->state) reader->format->close(reader->state);
    free(reader->state);
    gff_batch_free(&reader->events);
    gff_batch_free(&reader->partons);
    gff_text_close(&reader->input.text);
    gff_source_close(&reader->input.source);
    *reader = (gff_reader){0};
}
