#include "io/substring.h"

static const char NO_BREAK_SPACE[] = "\xc2\xa0";

gff_substring gff_trimmed(gff_substring text)
{
    for (;;) {
        bool wide = gff_length(text) >= 2;
        if (!gff_is_empty(text) && gff_is_blank(*text.start))
            text.start++;
        else if (!gff_is_empty(text) && gff_is_blank(text.end[-1]))
            text.end--;
        else if (wide && memcmp(text.start, NO_BREAK_SPACE, 2) == 0)
            text.start += 2;
        else if (wide && memcmp(text.end - 2, NO_BREAK_SPACE, 2) == 0)
            text.end -= 2;
        else
            return text;
    }
}

bool gff_take_prefix(gff_substring *text, const char *prefix)
{
    const char *at = text->start;
    for (; *prefix; prefix++, at++)
        if (at == text->end || gff_lower(*at) != gff_lower(*prefix)) return false;
    text->start = at;
    return true;
}

bool gff_is_word(gff_substring text, const char *word)
{
    return gff_take_prefix(&text, word) && gff_is_empty(text);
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

gff_substring gff_take_word(gff_substring *rest)
{
    const char *start = after_blanks(rest->start, rest->end, ' ');
    rest->start = find_separator(start, rest->end, ' ');
    return (gff_substring){start, rest->start};
}

gff_substring gff_take_line(gff_substring *rest)
{
    gff_substring line = {rest->start, memchr(rest->start, '\n', gff_length(*rest))};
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
static gff_substring take_cell(gff_substring *rest, char separator)
{
    const char *start = after_blanks(rest->start, rest->end, separator);
    const char *quote = closing_quote(start, rest->end);
    rest->start = find_separator(quote ? quote : start, rest->end, separator);
    gff_substring cell = gff_trimmed((gff_substring){start, rest->start});
    return quote && quote + 1 == cell.end ? gff_trimmed((gff_substring){start + 1, quote}) : cell;
}

size_t gff_split(gff_substring line, char separator, gff_substring *cells, size_t most)
{
    if (separator == ' ') line = gff_trimmed(line);
    for (size_t count = 0;; line.start++) {
        gff_substring cell = take_cell(&line, separator);
        if (count < most) cells[count] = cell;
        count++;
        if (gff_is_empty(line)) return count;
    }
}
