#include "io/source.h"
#include "io/compression/layer.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    HEAD_SIZE = 512,  /* a tar header, the longest that tells a format */
    PATIENCE_MS = 50, /* half of the tenth of a second within which a task must poll */
    MAX_PACKINGS = 4  /* one more than a compressed file in a compressed archive has */
};

bool gff_source_poll(gff_source *source)
{
    double fraction = source->size ? (double)source->taken / (double)source->size : -1;
    return gff_keep_going(source->task, "reading", fraction);
}

static bool read_file(gff_layer *layer, char *bytes, size_t size, size_t *count)
{
    gff_source *source = layer->source;
    struct pollfd waiting = {.fd = source->descriptor, .events = POLLIN};
    do {
        if (!source->regular && poll(&waiting, 1, PATIENCE_MS) <= 0) continue;
        ssize_t got = read(source->descriptor, bytes, size);
        if (got < 0 && (errno == EINTR || errno == EAGAIN)) continue;
        if (got < 0) return gff_source_fail(source, "%s", strerror(errno));
        *count = (size_t)got, source->taken += *count;
        return true;
    } while (gff_source_poll(source));
    return false;
}

static bool read_layer(gff_layer *layer, char *bytes, size_t size, size_t *count)
{
    *count = 0;
    if (layer->ended) return true;
    if (!gff_source_poll(layer->source) || !layer->read(layer, bytes, size, count)) return false;
    layer->given += *count, layer->ended = *count == 0;
    return true;
}

/* Fills the buffer until it holds `least` bytes, or the layer ends. */
static bool hold(gff_layer *layer, size_t least)
{
    size_t held = 0;
    for (size_t count; held < least && !layer->ended; held += count)
        if (!read_layer(layer, layer->buffer + held, GFF_LAYER_BUFFER - held, &count)) return false;
    layer->held = (gff_substring){layer->buffer, layer->buffer + held};
    return true;
}

bool gff_layer_take(gff_layer *layer, gff_substring *bytes)
{
    if (gff_is_empty(layer->held) && !hold(layer, 1)) return false;
    *bytes = layer->held;
    layer->held.start = layer->held.end;
    return true;
}

void *gff_layer_push(gff_source *source, size_t size, const char *name)
{
    gff_layer *layer = calloc(1, size);
    if (!layer) return (void)gff_out_of_memory(&source->task->error), NULL;
    layer->name = name, layer->source = source, layer->below = source->top;
    source->packed = source->top != NULL;
    return source->top = layer;
}

bool gff_layer_fail_as_damaged(gff_layer *layer)
{
    layer->source->damaged = true;
    return gff_source_fail(layer->source, "the %s data is cut off or damaged, near byte %llu",
                           layer->name, (unsigned long long)layer->source->taken);
}

static bool add_layers(gff_source *source)
{
    for (int packings = 0; packings <= MAX_PACKINGS; packings++) {
        gff_layer *top = source->top;
        if (!hold(top, HEAD_SIZE) || !gff_add_gzip_layer(source, top->held)) return false;
        if (source->top == top && !gff_add_libarchive_layer(source, top->held)) return false;
        if (source->top == top) return true;
    }
    return gff_source_fail(source,
                           "the file passes the limit of %d compressions and archives, "
                           "one within another",
                           MAX_PACKINGS);
}

static void set_name(gff_source *source, const char *path)
{
    size_t length = strlen(path), most = GFF_NAME_SIZE - sizeof "...";
    snprintf(source->name, GFF_NAME_SIZE, "%s%s", length > most ? "..." : "",
             length > most ? path + length - most : path);
}

bool gff_source_open(gff_source *source, const char *path, gff_task *task)
{
    bool standard = strcmp(path, "-") == 0;
    struct stat status;
    *source = (gff_source){.task = task};
    set_name(source, standard ? "standard input" : path);
    /* Without O_NONBLOCK, opening a named pipe would wait for its writer, deaf to Ctrl-C. */
    source->descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    source->open = source->descriptor >= 0;
    if (!source->open || fstat(source->descriptor, &status) != 0)
        return gff_fail(&task->error, "cannot open %s: %s", source->name, strerror(errno));
    if (S_ISDIR(status.st_mode)) return gff_source_fail(source, "this is a directory, not a file");
    source->regular = !standard && S_ISREG(status.st_mode);
    source->size = source->regular ? (uint64_t)status.st_size : 0;
    if (!gff_layer_push(source, sizeof(gff_layer), "file")) return false;
    source->top->read = read_file;
    return add_layers(source);
}

gff_substring gff_source_head(const gff_source *source)
{
    return source->top->held;
}

/* A large read goes straight to the caller's memory. */
static bool read_some(gff_layer *top, char *bytes, size_t size, size_t *count)
{
    if (gff_is_empty(top->held) && size >= HEAD_SIZE) return read_layer(top, bytes, size, count);
    if (gff_is_empty(top->held) && !hold(top, 1)) return false;
    *count = gff_length(top->held) < size ? gff_length(top->held) : size;
    memcpy(bytes, top->held.start, *count);
    top->held.start += *count;
    return true;
}

bool gff_source_read(gff_source *source, char *bytes, size_t size, size_t *count)
{
    *count = 0;
    for (size_t part = 1; *count < size && part > 0; *count += part)
        if (!read_some(source->top, bytes + *count, size - *count, &part)) return false;
    return true;
}

void gff_source_close(gff_source *source)
{
    for (gff_layer *layer = source->top, *below; layer; layer = below) {
        below = layer->below;
        if (layer->close) layer->close(layer);
        free(layer);
    }
    if (source->open) close(source->descriptor);
    *source = (gff_source){0};
}
