#include "io/table/truncation.h"

/* Lines above the last, by taste: enough to show how the program writes its numbers. */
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

/* Programs write a fixed number of decimals, or else a nearly fixed number of digits: the last
 * number is then short if three in four of the others have two digits more. */
static bool ends_short(const gff_text *text, gff_substring line)
{
    spelling last = last_number(line.start, line.end);
    size_t compared = 0, longer = 0, fixed_tail = 0;
    const char *end = line.start;
    while (compared < MOST_COMPARED &&
           (end = memrchr(text->block.bytes, '\n', (size_t)(end - text->block.bytes)))) {
        spelling above = last_number(text->block.bytes, end);
        if (above.digits == 0) break;
        fixed_tail = compared++ == 0 || above.tail == fixed_tail ? above.tail : 0;
        longer += above.digits >= last.digits + 2;
    }
    if (compared < LEAST_COMPARED) return false;
    return fixed_tail > 0 ? last.tail < fixed_tail : 4 * longer >= 3 * compared;
}

bool gff_looks_cut(const gff_text *text, gff_substring line, const gff_particle *particle)
{
    /* E is a thousandth below |p|, which rounding to four digits cannot do. */
    return gff_is_spacelike(particle, 0.998) || ends_short(text, line);
}
