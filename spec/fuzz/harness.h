/* Reads bytes as a file of jets, in several ways, and aborts on any broken promise. */
#ifndef GFF_FUZZ_HARNESS_H
#define GFF_FUZZ_HARNESS_H

#include "io/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static inline void check_batch(const gff_batch *batch)
{
    for (size_t i = 0; i < batch->particle_count; i++)
        if (gff_particle_fault(&batch->particles[i])) abort();
    for (size_t i = 0; i < batch->jet_count; i++) {
        const gff_jet *jet = &batch->jets[i];
        if (!isfinite(jet->weight) || jet->first + jet->count > batch->particle_count) abort();
    }
    if (gff_batch_open_count(batch) > 0) abort();
}

static inline void read_through(const char *path, gff_read_options options, gff_selection selection)
{
    gff_reader reader = {0};
    gff_batch batch = {0};
    bool good = gff_reader_open(&reader, path, options, (gff_task){.threads = 1});
    selection.find = reader.input.contents.events;
    while (good && !reader.ended) {
        gff_batch_clear(&batch);
        good = gff_reader_fill(&reader, &selection, &batch);
        if (good) check_batch(&batch);
    }
    if (!good && !strstr(reader.input.task.error.text, path)) abort();
    gff_batch_free(&batch);
    gff_reader_close(&reader);
}

static inline void read_as_file(const void *bytes, size_t size)
{
    char path[64];
    int descriptor = memfd_create("input", 0);
    if (write(descriptor, bytes, size) != (ssize_t)size) abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    gff_selection inclusive = {
        .definition = {GFF_METRIC_PP, -1, 0.4, false, 0}, .match = 0.4, .max_rapidity = INFINITY};
    gff_selection durham = {.definition = {GFF_METRIC_EE, 1, 1, true, 2}, .max_rapidity = 3};
    read_through(path, (gff_read_options){0}, inclusive);
    read_through(path, (gff_read_options){.skip_bad = true, .weight_name = "Weight"}, durham);
    close(descriptor);
}

#endif
