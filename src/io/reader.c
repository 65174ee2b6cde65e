#include "io/reader.h"
#include "io/formats.h"

#include <stdlib.h>

enum { BATCH_SIZE = 1 << 15 };

static bool refuse_known_stranger(gff_input *input, gff_span head)
{
    static const struct {
        const char *magic, *advice;
    } STRANGERS[] = {
        {"\x93NUMPY", "a bare .npy array; save it with numpy.savez(file, X=X, y=y)"},
        {"\x89HDF", "an HDF5 file; export its particles as a table or .npz"},
        {"PAR1", "a Parquet file; export its particles as a table"},
        {"<LesHouchesEvents", "a Les Houches file, of partons; shower them and write HepMC"},
        {"BEGIN YODA_", "a YODA file, of histograms; read it with gff.histogram"},
    };
    for (size_t i = 0; i < sizeof STRANGERS / sizeof *STRANGERS; i++)
        if (gff_starts_with(head, STRANGERS[i].magic))
            return gff_source_fail(&input->source, "this is %s", STRANGERS[i].advice);
    if (gff_starts_with(head, "root") && gff_span_size(head) > 4 && head.start[4] == '\0')
        return gff_source_fail(&input->source,
                               "this is a ROOT file; export it as HepMC or a table");
    return true;
}

/* A generator's banner may come first. */
static bool is_hepmc(gff_span lines)
{
    while (!gff_is_empty(lines))
        if (gff_starts_with(gff_trimmed(gff_take_line(&lines)), "HepMC::")) return true;
    return false;
}

static bool choose_format(gff_reader *reader)
{
    gff_input *input = &reader->input;
    gff_span head;
    size_t size;
    if (!gff_source_peek(&input->source, &head.start, &size)) return false;
    if (size == 0) return gff_source_fail(&input->source, "the file is empty");
    head.end = head.start + size;
    reader->format = &gff_npz_format;
    if (gff_starts_with(head, "PK\3\4") || gff_starts_with(head, "PK\5\6")) return true;
    if (!refuse_known_stranger(input, head) || !gff_text_open(&input->text, &input->source))
        return false;
    reader->format = is_hepmc(input->text.ahead) ? &gff_hepmc_format : &gff_table_format;
    return true;
}

bool gff_reader_open(gff_reader *reader, const char *path, gff_read_options options, gff_task task)
{
    gff_input *input = &reader->input;
    input->options = options, input->task = task;
    if (!gff_source_open(&input->source, path, &input->task) || !choose_format(reader))
        return false;
    reader->state = calloc(1, reader->format->size);
    if (!reader->state) return gff_out_of_memory(&input->task.error);
    return reader->format->open(input, reader->state);
}

static bool read_record(gff_reader *reader, gff_batch *batch)
{
    size_t before = batch->jet_count;
    if (!reader->format->next(&reader->input, reader->state, batch)) return false;
    reader->ended = batch->jet_count == before;
    return true;
}

static bool read_jet(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    if (!read_record(reader, batch)) return false;
    if (selection && !reader->ended) gff_select_last_jet(selection, batch);
    return true;
}

static bool read_event(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    gff_batch_clear(&reader->event);
    if (!read_record(reader, &reader->event)) return false;
    return reader->ended ||
           gff_select_from_event(selection, &reader->input, &reader->finder, &reader->event, batch);
}

bool gff_reader_fill(gff_reader *reader, const gff_selection *selection, gff_batch *batch)
{
    bool find = selection && selection->find;
    while (!reader->ended && batch->particle_count + batch->jet_count < BATCH_SIZE)
        if (!(find ? read_event : read_jet)(reader, selection, batch)) return false;
    return true;
}

void gff_reader_close(gff_reader *reader)
{
    if (reader->state && reader->format->close) reader->format->close(reader->state);
    free(reader->state);
    gff_batch_free(&reader->event);
    gff_finder_free(&reader->finder);
    gff_text_close(&reader->input.text);
    gff_source_close(&reader->input.source);
    *reader = (gff_reader){0};
}
