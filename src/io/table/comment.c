#include "io/table/comment.h"
#include "base/number.h"
#include "io/decimal.h"

#include <math.h>

static bool is_filler(char c)
{
    return gff_is_blank(c) || c == ',' || c == ';' || c == '"' || c == '|';
}

gff_substring gff_without_mark(gff_substring line)
{
    gff_take_prefix(&line, GFF_BYTE_ORDER_MARK);
    return line;
}

gff_substring gff_bare_line(gff_substring line)
{
    line = gff_trimmed(gff_without_mark(line));
    while (!gff_is_empty(line) && is_filler(line.end[-1]))
        line.end--;
    gff_take_prefix(&line, "\"");
    return line;
}

bool gff_is_comment(gff_substring line)
{
    static const char *const ERRORS[] = {"DIV/0!", "N/A",  "NAME?", "NULL!",
                                         "NUM!",   "REF!", "VALUE!"};
    if (!gff_take_prefix(&line, "#")) return false;
    for (size_t i = 0; i < sizeof ERRORS / sizeof *ERRORS; i++)
        if (gff_take_prefix(&line, ERRORS[i])) return false;
    return true;
}

/* If `line` is "name = value" or "name: value", leaves the value in it. */
static bool take_value(gff_substring *line, const char *name)
{
    gff_substring rest = *line;
    if (!gff_take_prefix(&rest, name)) return false;
    while (!gff_is_empty(rest) && is_filler(*rest.start))
        rest.start++;
    if (!gff_take_prefix(&rest, "=") && !gff_take_prefix(&rest, ":")) return false;
    while (!gff_is_empty(rest) && is_filler(*rest.start))
        rest.start++;
    *line = rest;
    return true;
}

/* "100", "91,2 GeV" or "4 TeV", and perhaps a remark; 0 for anything else, "4,000" included. */
static double parse_energy(gff_substring value)
{
    double number, other;
    const char *end = gff_scan_decimal(value.start, '.', &number);
    const char *other_end = gff_scan_decimal(value.start, ',', &other);
    if (!end || end > value.end) return 0;
    if (other_end > end && other_end <= value.end) {
        if (other_end - end == 4) return 0;
        end = other_end, number = other;
    }
    gff_substring rest = gff_trimmed((gff_substring){end, value.end}),
                  unit = {rest.start, rest.start};
    while (unit.end < rest.end && gff_is_letter(*unit.end))
        unit.end++;
    if (!gff_is_empty(unit)) return number * gff_energy_unit(unit);
    return gff_is_empty(rest) || strchr(",;(#", *rest.start) ? number : 0;
}

static bool state_scale(gff_input *input, const gff_stated *stated, gff_substring value)
{
    char earlier[GFF_NUMBER_SIZE];
    double mu = parse_energy(value), *known = &input->contents.mu;
    if (!(mu > 0 && isfinite(mu)))
        return gff_text_fail(&input->text, "mu is '%.*s', not an energy such as 100 or 4 TeV",
                             GFF_SHOWN(value));
    if (*known == 0 && stated->below_first_row)
        return gff_text_fail(&input->text, "mu must be stated above the first row");
    if (*known != 0 && *known != mu)
        return gff_text_fail(&input->text,
                             "mu is %.*s here, but %s GeV above; give the option mu to mix them",
                             GFF_SHOWN(value), gff_format_number(earlier, *known, 0));
    *known = mu;
    return true;
}

static bool state_metric(gff_input *input, gff_substring value)
{
    gff_contents *contents = &input->contents;
    gff_metric metric = gff_is_word(value, "pp") ? GFF_METRIC_PP : GFF_METRIC_EE;
    if (metric == GFF_METRIC_EE && !gff_is_word(value, "ee") && !gff_is_word(value, "e+e-"))
        return gff_text_fail(&input->text, "metric is '%.*s', not ee or pp", GFF_SHOWN(value));
    if (contents->metric_known && contents->metric != metric)
        return gff_text_fail(&input->text, "the metric differs from the one above");
    contents->metric = metric, contents->metric_known = true;
    return true;
}

gff_substring gff_uncommented(gff_substring line)
{
    while (!gff_is_empty(line) && (*line.start == '#' || gff_is_blank(*line.start)))
        line.start++;
    return line;
}

bool gff_read_statement(gff_input *input, gff_stated *stated, gff_substring line)
{
    line = gff_uncommented(line);
    if (take_value(&line, "mu"))
        return state_scale(input, stated, line) || input->options.any_scale;
    if (take_value(&line, "metric")) return state_metric(input, line);
    if (take_value(&line, "holds"))
        return stated->holds_events |= gff_is_word(line, "events"), true;
    if (!take_value(&line, "units") && !take_value(&line, "unit")) return true;
    gff_substring word = gff_take_word(&line);
    if (gff_length(word) > 3) word.end = word.start + 3;
    if (gff_energy_unit(word) > 0) stated->unit = gff_energy_unit(word);
    return true;
}
