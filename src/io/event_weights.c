#include "io/event_weights.h"
#include "io/decimal.h"

#include <math.h>
#include <stdio.h>

static gff_span take_until(gff_span *rest, const char *mark)
{
    const char *found = memmem(rest->start, gff_span_size(*rest), mark, strlen(mark));
    gff_span taken = {rest->start, found ? found : rest->end};
    rest->start = found ? found + strlen(mark) : rest->end;
    return taken;
}

static gff_span take_name(gff_span *rest, bool escaped)
{
    *rest = gff_trimmed(*rest);
    if (gff_take_prefix(rest, "\"")) return take_until(rest, "\"");
    return escaped ? gff_trimmed(take_until(rest, "\\|")) : gff_take_word(rest);
}

static bool is_nominal(gff_span name)
{
    return gff_span_is(name, "Weight") || gff_span_is(name, "Default") ||
           gff_span_is(name, "nominal");
}

static bool is_asked_for(const gff_read_options *options, gff_span name, size_t place)
{
    if (!options->weight_name)
        return place == (options->weight_number ? options->weight_number : 1);
    return gff_spans_equal(name, gff_span_of(options->weight_name));
}

static void list_name(gff_weight_names *names, gff_span name, size_t place)
{
    enum { LISTED = 5 };
    size_t used = strlen(names->listing), room = sizeof names->listing - used;
    if (place <= LISTED)
        snprintf(names->listing + used, room, "%s'%.*s'", used ? ", " : "", GFF_SHOWN(name));
    if (place == LISTED + 1) snprintf(names->listing + used, room, ", ...");
}

gff_weight_names gff_read_weight_names(const gff_read_options *options, gff_span list)
{
    gff_weight_names names = {0};
    gff_span in_use = {0}, nominal = {0};
    bool escaped = memmem(list.start, gff_span_size(list), "\\|", 2);
    for (size_t place = 1; !gff_is_empty(gff_trimmed(list)); place++) {
        gff_span name = take_name(&list, escaped);
        list_name(&names, name, place);
        if (!names.found && is_asked_for(options, name, place)) names.found = place, in_use = name;
        if (!nominal.start && is_nominal(name)) nominal = name;
    }
    if (names.found && nominal.start && !is_nominal(in_use))
        snprintf(names.warning, sizeof names.warning, "the weight in use is '%.*s', not '%.*s'",
                 GFF_SHOWN(in_use), GFF_SHOWN(nominal));
    return names;
}

bool gff_read_weight_values(gff_input *input, gff_weight_values *weights, gff_span list)
{
    weights->count = 0, weights->line = input->text.line;
    for (gff_span word; !gff_is_empty(word = gff_take_word(&list)); weights->count++) {
        if (weights->count == GFF_MAX_WEIGHTS)
            return gff_text_fail(&input->text, "the event passes the limit of %d weights",
                                 GFF_MAX_WEIGHTS);
        double *value = &weights->values[weights->count];
        if (!gff_parse_decimal(word, '.', value)) *value = NAN;
    }
    return true;
}

bool gff_choose_weight(gff_input *input, const gff_weight_names *names,
                       const gff_weight_values *weights, double *weight)
{
    const gff_read_options *options = &input->options;
    size_t place = options->weight_name ? names->found : options->weight_number;
    if (options->weight_name && !place)
        return gff_text_fail(&input->text, "no weight is called '%s'; %s%s", options->weight_name,
                             *names->listing ? "there are " : "the file names none",
                             names->listing);
    if (place > weights->count)
        return gff_text_fail(&input->text, "weight number %zu is asked for, but the event has %zu",
                             place, weights->count);
    *weight = weights->count ? weights->values[place ? place - 1 : 0] : 1;
    if (*names->warning) gff_count_oddity(input, GFF_NOT_NOMINAL, "%s", names->warning);
    return true;
}
