/* YAML, and so JSON, as libyaml's stream of events, within limits that bound the time and memory of
 * whoever builds a tree from it. A node is a scalar, a sequence or a mapping. */
#ifndef GFF_IO_YAML_EVENTS_H
#define GFF_IO_YAML_EVENTS_H

#include "base/task.h"

#include <yaml.h>

enum {
    GFF_YAML_MAX_DEPTH = 32,    /* HEPData's tables nest 8 deep */
    GFF_YAML_MAX_NODES = 500000 /* 10000 bins with eight sources of error each, and to spare */
};

/* All zeroes is closed. */
typedef struct {
    yaml_parser_t parser;
    yaml_event_t event; /* the last one taken */
    const char *name;   /* of the file */
    size_t depth, nodes;
    gff_error error;
} gff_yaml;

/* `text` is UTF-8. It and `name` must outlive the stream. */
bool gff_yaml_open(gff_yaml *yaml, const char *text, size_t size, const char *name);

bool gff_yaml_next(gff_yaml *yaml);

/* Counts the nodes that an alias stands for against the limit. */
bool gff_yaml_count(gff_yaml *yaml, size_t nodes);

void gff_yaml_close(gff_yaml *yaml);

static inline size_t gff_yaml_line(const gff_yaml *yaml)
{
    return yaml->event.start_mark.line + 1;
}

/* Fails with "NAME:LINE: message", for the last event. */
#define gff_yaml_fail(yaml, format, ...)                                                           \
    gff_fail(&(yaml)->error, "%s:%zu: " format, (yaml)->name, gff_yaml_line(yaml), ##__VA_ARGS__)

#endif
