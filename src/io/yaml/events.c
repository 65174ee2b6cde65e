#include "io/yaml/events.h"

bool gff_yaml_open(gff_yaml *yaml, const char *text, size_t size, const char *name)
{
    yaml->name = name;
    if (!yaml_parser_initialize(&yaml->parser)) return gff_out_of_memory(&yaml->error);
    yaml_parser_set_input_string(&yaml->parser, (const unsigned char *)text, size);
    return true;
}

static bool fail_to_parse(gff_yaml *yaml)
{
    const yaml_parser_t *parser = &yaml->parser;
    if (!parser->problem) return gff_out_of_memory(&yaml->error);
    if (parser->error == YAML_READER_ERROR)
        return gff_fail(&yaml->error, "%s: byte %zu: %s", yaml->name, parser->problem_offset + 1,
                        parser->problem);
    return gff_fail(&yaml->error, "%s:%zu: this is not YAML or JSON, or is cut off: %s", yaml->name,
                    parser->problem_mark.line + 1, parser->problem);
}

bool gff_yaml_count(gff_yaml *yaml, size_t nodes)
{
    yaml->nodes += nodes;
    if (yaml->nodes <= GFF_YAML_MAX_NODES) return true;
    return gff_yaml_fail(yaml, "the file passes the limit of %d items, with its aliases expanded",
                         GFF_YAML_MAX_NODES);
}

bool gff_yaml_next(gff_yaml *yaml)
{
    yaml_event_delete(&yaml->event);
    if (!yaml_parser_parse(&yaml->parser, &yaml->event)) return fail_to_parse(yaml);
    yaml_event_type_t type = yaml->event.type;
    bool opens = type == YAML_SEQUENCE_START_EVENT || type == YAML_MAPPING_START_EVENT;
    if (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT) yaml->depth--;
    if (opens && ++yaml->depth > GFF_YAML_MAX_DEPTH)
        return gff_yaml_fail(yaml, "the nesting passes the limit of %d levels", GFF_YAML_MAX_DEPTH);
    return gff_yaml_count(yaml, opens || type == YAML_SCALAR_EVENT);
}

void gff_yaml_close(gff_yaml *yaml)
{
    yaml_event_delete(&yaml->event);
    yaml_parser_delete(&yaml->parser);
}
