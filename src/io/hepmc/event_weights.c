#include "io/hepmc/event_weights.h"
#include "io/decimal.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef enum { WITH_EMPTY_NAMES, WITHOUT_EMPTY_NAMES, AT_BLANKS_TOO } splitting;

static const char MARK[] = "\\|";

/* A quote closes a name only before the next name or the end, since names may hold quotes. */
static gff_substring take_quoted(gff_substring *rest)
{
    const char *start = rest->start + 1;
    for (const char *at = start; at < rest->end; at++) {
        if (*at != '"') continue;
        gff_substring after = gff_trimmed((gff_substring){at + 1, rest->end});
        if (!gff_is_empty(after) && (*after.start != '"' || after.start == at + 1)) continue;
        rest->start = gff_is_empty(after) ? NULL : after.start;
        return (gff_substring){start, at};
    }
    rest->start = NULL;
    return (gff_substring){start, rest->end};
}

/* `rest->start` is NULL after the last. A doubled backslash stands for one, and starts no mark. */
static gff_substring take_marked(gff_substring *rest, bool at_blanks)
{
    gff_substring name = {rest->start, rest->start};
    while (name.end < rest->end && !(at_blanks && gff_is_blank(*name.end)) &&
           !gff_starts_with((gff_substring){name.end, rest->end}, MARK))
        name.end += *name.end == '\\' && name.end + 1 < rest->end ? 2 : 1;
    rest->start = name.end == rest->end ? NULL : name.end + (*name.end == '\\' ? 2 : 1);
    return name;
}

/* As in Rivet: the first with no name, or else the first with one of these. Higher is better. */
static int rank_as_nominal(gff_substring name)
{
    if (gff_is_empty(name)) return 2;
    return gff_is_word(name, "Weight") || gff_is_word(name, "0") || gff_is_word(name, "Default") ||
           gff_is_word(name, "Nominal");
}

/* Blanks do not count, as generators pad and break their names in all ways. */
static bool same_name(gff_substring name, const char *asked)
{
    for (;; name.start++, asked++) {
        while (!gff_is_empty(name) && gff_is_blank(*name.start))
            name.start++;
        asked += strspn(asked, " \t\n");
        if (gff_is_empty(name) || !*asked) return gff_is_empty(name) && !*asked;
        if (*name.start != *asked) return false;
    }
}

static void list_quoted(char *listing, gff_substring name)
{
    char quoted[GFF_NAMES_SIZE];
    if (strstr(listing, "...")) return;
    snprintf(quoted, sizeof quoted, "'%.*s'", GFF_SHOWN(name));
    gff_list_name(listing, gff_substring_of(quoted));
}

typedef struct {
    gff_weight_places places;
    gff_substring first, asked, nominal;
} split_names;

static split_names split(const gff_read_options *options, gff_substring list, splitting way,
                         char *listing)
{
    split_names found = {0};
    gff_weight_places *places = &found.places;
    bool quoted = *list.start == '"' && !memmem(list.start, gff_length(list), MARK, 2);
    for (int best = 0; list.start;) {
        gff_substring name =
            gff_trimmed(quoted ? take_quoted(&list) : take_marked(&list, way == AT_BLANKS_TOO));
        if (gff_is_empty(name) && way != WITH_EMPTY_NAMES && !quoted) continue;
        if (++places->count == 1) found.first = name;
        if (listing) list_quoted(listing, name);
        bool asked = options->weight_name ? same_name(name, options->weight_name)
                                          : places->count == options->weight_number;
        if (asked && !places->asked) places->asked = places->count, found.asked = name;
        if (rank_as_nominal(name) > best)
            best = rank_as_nominal(name), places->nominal = places->count, found.nominal = name;
    }
    return found;
}

void gff_read_weight_names(gff_weight_names *names, const gff_read_options *options,
                           gff_substring list)
{
    memset(names, 0, sizeof *names);
    list = gff_trimmed(list);
    if (gff_is_empty(list)) return;
    bool marked = memmem(list.start, gff_length(list), MARK, 2);
    for (splitting way = WITH_EMPTY_NAMES; way <= AT_BLANKS_TOO; way++) {
        bool usual = way == (marked ? WITHOUT_EMPTY_NAMES : AT_BLANKS_TOO);
        split_names found = split(options, list, way, usual ? names->listing : NULL);
        names->ways[way] = found.places;
        if (!usual) continue;
        if (found.places.asked && found.places.nominal && !rank_as_nominal(found.asked))
            snprintf(names->remark, sizeof names->remark, "the weight in use is '%.*s', not '%.*s'",
                     GFF_SHOWN(found.asked), GFF_SHOWN(found.nominal));
        else if (!options->weight_name && !options->weight_number && !names->ways[0].nominal &&
                 !found.places.nominal && found.places.count > 1)
            snprintf(names->remark, sizeof names->remark,
                     "no weight has the name of a nominal one, so the first, '%.*s', is in use",
                     GFF_SHOWN(found.first));
    }
}

bool gff_same_weight_names(const gff_weight_names *a, const gff_weight_names *b)
{
    return memcmp(a->ways, b->ways, sizeof a->ways) == 0 && strcmp(a->remark, b->remark) == 0;
}

static bool make_room(gff_input *input, gff_weight_values *weights)
{
    if (weights->count == GFF_MAX_WEIGHTS)
        return gff_text_fail(&input->text, "the event passes the limit of %d weights",
                             GFF_MAX_WEIGHTS);
    if (weights->count < weights->capacity) return true;
    double *grown = reallocarray(weights->values, 2 * weights->count + 1, sizeof *grown);
    if (!grown) return gff_out_of_memory(&input->task.error);
    weights->values = grown, weights->capacity = 2 * weights->count + 1;
    return true;
}

bool gff_read_weight_values(gff_input *input, gff_weight_values *weights, gff_substring list)
{
    weights->count = 0, weights->line = input->text.line;
    for (gff_substring word; !gff_is_empty(word = gff_take_word(&list)); weights->count++) {
        if (!make_room(input, weights)) return false;
        double *value = &weights->values[weights->count];
        if (!gff_parse_decimal(word, '.', value)) *value = NAN;
    }
    return true;
}

/* Where no way gives a name to each weight, the first is still the first, and so are all if the
 * last ones merely have no names. `sure` is false otherwise. */
static gff_weight_places places_for(const gff_weight_names *names, size_t count, bool *sure)
{
    const gff_weight_places *ways = names->ways;
    *sure = true;
    for (size_t way = 0; way < GFF_WAYS_TO_SPLIT; way++)
        if (ways[way].count == count) return ways[way];
    gff_weight_places usual = ways[ways[0].count > 1 ? WITHOUT_EMPTY_NAMES : AT_BLANKS_TOO];
    *sure = usual.count < count && ways[WITH_EMPTY_NAMES].count <= usual.count;
    return usual;
}

bool gff_choose_weight(gff_input *input, const gff_weight_names *names,
                       const gff_weight_values *weights, double *weight)
{
    const gff_read_options *options = &input->options;
    bool sure;
    gff_weight_places places = places_for(names, weights->count, &sure);
    size_t place = options->weight_name ? places.asked : weights->count ? places.nominal : 0;
    if (options->weight_name && !place)
        return gff_text_fail(&input->text, "no weight is called '%s'; %s%s", options->weight_name,
                             *names->listing ? "there are " : "the file names none",
                             names->listing);
    if (options->weight_number)
        place = options->weight_number;
    else if (place > 1 && !sure)
        return gff_text_fail(
            &input->text,
            "there are %zu names (%s) for %zu weights, as when a name holds a line "
            "break; give the option event_weight a number",
            places.count, names->listing, weights->count);
    if (place > weights->count)
        return gff_text_fail(&input->text, "weight number %zu is asked for, but the event has %zu",
                             place, weights->count);
    *weight = weights->count ? weights->values[place ? place - 1 : 0] : 1;
    return true;
}
