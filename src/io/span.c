#include "io/span.h"

static const char NO_BREAK_SPACE[] = "\xc2\xa0";

gff_span gff_trimmed(gff_span span)
{
    for (;;) {
        bool wide = gff_span_size(span) >= 2;
        if (!gff_is_empty(span) && gff_is_blank(*span.start))
            span.start++;
        else if (!gff_is_empty(span) && gff_is_blank(span.end[-1]))
            span.end--;
        else if (wide && memcmp(span.start, NO_BREAK_SPACE, 2) == 0)
            span.start += 2;
        else if (wide && memcmp(span.end - 2, NO_BREAK_SPACE, 2) == 0)
            span.end -= 2;
        else
            return span;
    }
}

bool gff_take_prefix(gff_span *span, const char *prefix)
{
    const char *at = span->start;
    for (; *prefix; prefix++, at++)
        if (at == span->end || gff_lower(*at) != gff_lower(*prefix)) return false;
    span->start = at;
    return true;
}

bool gff_span_is(gff_span span, const char *word)
{
    return gff_take_prefix(&span, word) && gff_is_empty(span);
}

static const char *after_blanks(const char *at, const char *end, char separator)
{
    while (at < end && gff_is_blank(*at) && (separator == ' ' || *at != separator))
        at++;
    return at;
}

static const char *find_separator(const char *at, const char *end, char separator)
{
    while (at < end && *at != separator && !(separator == ' ' && *at == '\t'))
        at++;
    return at;
}

gff_span gff_take_word(gff_span *rest)
{
    const char *start = after_blanks(rest->start, rest->end, ' ');
    rest->start = find_separator(start, rest->end, ' ');
    return (gff_span){start, rest->start};
}

gff_span gff_take_line(gff_span *rest)
{
    gff_span line = {rest->start, memchr(rest->start, '\n', gff_span_size(*rest))};
    rest->start = line.end + 1;
    return line;
}

/* Where the quotes that open at `at` close, passing over doubled ones; NULL if they do not. */
static const char *closing_quote(const char *at, const char *end)
{
    if (at == end || (*at != '"' && *at != '\'')) return NULL;
    for (char quote = *at++; at < end; at++) {
        if (*at != quote) continue;
        if (at + 1 == end || at[1] != quote) return at;
        at++;
    }
    return NULL;
}

/* Leaves `rest` at the separator that follows the cell. */
static gff_span take_cell(gff_span *rest, char separator)
{
    const char *start = after_blanks(rest->start, rest->end, separator);
    const char *quote = closing_quote(start, rest->end);
    rest->start = find_separator(quote ? quote : start, rest->end, separator);
    gff_span cell = gff_trimmed((gff_span){start, rest->start});
    return quote && quote + 1 == cell.end ? gff_trimmed((gff_span){start + 1, quote}) : cell;
}

size_t gff_split(gff_span line, char separator, gff_span *cells, size_t most)
{
    if (separator == ' ') line = gff_trimmed(line);
    for (size_t count = 0;; line.start++) {
        gff_span cell = take_cell(&line, separator);
        if (count < most) cells[count] = cell;
        count++;
        if (gff_is_empty(line)) return count;
    }
}
