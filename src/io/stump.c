#include "io/stump.h"

enum { MOST_COMPARED = 32, LEAST_COMPARED = 8 };

typedef struct {
    size_t tail;   /* characters from the decimal point on */
    size_t digits; /* from the first that is not 0 */
} spelling;

static spelling last_number(const char *start, const char *end)
{
    spelling found = {0};
    size_t digits = 0;
    for (const char *at = end; at > start && strchr("0123456789.eE+-", *--at);) {
        if (*at == '.') found.tail = (size_t)(end - at);
        digits += gff_is_digit(*at);
        if (gff_is_digit(*at) && *at != '0') found.digits = digits;
    }
    return found;
}

/* Programs write a fixed number of decimals, or else a nearly fixed number of digits. */
static bool ends_short(const gff_text *text, gff_span line)
{
    spelling last = last_number(line.start, line.end);
    size_t compared = 0, longer = 0, fixed_tail = 0;
    const char *end = line.start;
    while (compared < MOST_COMPARED &&
           (end = memrchr(text->buffer, '\n', (size_t)(end - text->buffer)))) {
        spelling above = last_number(text->buffer, end);
        if (above.digits == 0) break;
        fixed_tail = compared++ == 0 || above.tail == fixed_tail ? above.tail : 0;
        longer += above.digits >= last.digits + 2;
    }
    if (compared < LEAST_COMPARED) return false;
    return fixed_tail > 0 ? last.tail < fixed_tail : 4 * longer >= 3 * compared;
}

bool gff_looks_cut(const gff_text *text, gff_span line, const gff_particle *particle)
{
    return gff_is_spacelike(particle, 0.998) || ends_short(text, line);
}
