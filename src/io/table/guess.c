#include "io/table/guess.h"
#include "io/decimal.h"
#include "jets/charge.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLED_COLUMNS = 64 }; /* the momentum and id of a row come well before this */

/* Fills `numbers` from the first cells of a line, with NaN where there is none. */
static size_t sample_row(gff_substring line, char separator, double numbers[SAMPLED_COLUMNS])
{
    gff_substring cells[SAMPLED_COLUMNS];
    size_t count = gff_split(line, separator, cells, SAMPLED_COLUMNS);
    for (size_t i = 0; i < SAMPLED_COLUMNS; i++)
        if (i >= count || !(gff_parse_decimal(cells[i], '.', &numbers[i]) ||
                            gff_parse_decimal(cells[i], ',', &numbers[i])))
            numbers[i] = NAN;
    return count;
}

char gff_data_separator(gff_substring line)
{
    char best = 0;
    size_t most = 1;
    for (const char *separator = GFF_SEPARATORS; *separator; separator++) {
        double numbers[SAMPLED_COLUMNS];
        size_t count = sample_row(line, *separator, numbers), found = 0;
        for (size_t i = 0; i < SAMPLED_COLUMNS; i++)
            if (!isnan(numbers[i])) found++;
        /* Most cells are numbers, or enough for a momentum. */
        if (found > most && (2 * found > count || found >= 4)) best = *separator, most = found;
    }
    return (char)(best == '\t' ? ' ' : best);
}

/* E may be 5% below |p|, which is more than rounding to two digits does. */
static bool is_four_momentum(const double *p)
{
    return p[3] >= 0 && p[3] * p[3] >= 0.9 * (p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);
}

static bool is_common_particle(int32_t pdgid)
{
    static const int32_t COMMON[] = {11, 13, 22, 111, 130, 211, 310, 321, 2112, 2212};
    for (size_t i = 0; i < sizeof COMMON / sizeof *COMMON; i++)
        if (abs(pdgid) == COMMON[i]) return true;
    return false;
}

/* The least |E^2 - (pt cosh eta)^2|, were the first three numbers pt, eta and phi in some order. */
static double hadronic_misfit(const double *p)
{
    double least = INFINITY;
    for (int pt = 0; pt < 3; pt++)
        for (int step = 1; step <= 2; step++) {
            double size = p[pt] * cosh(p[(pt + step) % 3]), phi = p[(pt + 2 * step) % 3];
            if (size > 0 && fabs(phi) <= 2 * M_PI)
                least = fmin(least, fabs(p[3] * p[3] - size * size));
        }
    return least;
}

int gff_vote_for_angles(const double p[4])
{
    const double far_better = 0.1; /* by taste: chance gives it for few rows */
    double e2 = p[3] * p[3], misfit = fabs(e2 - p[0] * p[0] - p[1] * p[1] - p[2] * p[2]);
    double other = hadronic_misfit(p);
    bool with_id = p[0] > 0 && fabs(p[2]) <= 2 * M_PI && misfit > e2 / 2 && gff_is_id(p[3]) &&
                   is_common_particle((int32_t)p[3]);
    return with_id || other < far_better * misfit ? 1 : -(misfit < far_better * other);
}

/* How many rows of a sample have each property; the arrays by the column of the first number. */
typedef struct {
    size_t rows, momentum[2], first_largest[2], whole_first, whole_fifth;
    long votes_for_angles[2];
} evidence;

static evidence weigh_rows(gff_substring rows, char separator, size_t *width)
{
    evidence seen = {0};
    size_t lead = 0; /* of the commonest width over the others, by Boyer and Moore's vote */
    while (!gff_is_empty(rows)) {
        double numbers[SAMPLED_COLUMNS];
        gff_substring line = gff_trimmed(gff_take_line(&rows));
        while (!gff_is_empty(line) && line.end[-1] == separator)
            line.end--;
        size_t count = sample_row(line, separator, numbers);
        if (isnan(numbers[0] + numbers[1] + numbers[2] + numbers[3])) continue;
        if (lead == 0) *width = count;
        lead = count == *width ? lead + 1 : lead - 1;
        seen.rows++;
        for (int first = 0; first < 2; first++) {
            seen.momentum[first] += is_four_momentum(numbers + first);
            seen.first_largest[first] += numbers[first] > fabs(numbers[first + 3]);
            seen.votes_for_angles[first] += gff_vote_for_angles(numbers + first);
        }
        seen.whole_first += numbers[0] >= 0 && numbers[0] == floor(numbers[0]);
        seen.whole_fifth += numbers[4] == floor(numbers[4]);
    }
    return seen;
}

const char *gff_layout_from_rows(gff_layout *layout, gff_substring rows, char separator)
{
    *layout = gff_empty_layout(separator);
    layout->count = 4;
    evidence seen = weigh_rows(rows, separator, &layout->count);
    bool numbered = layout->count > 4 && seen.whole_first == seen.rows &&
                    (seen.momentum[1] > seen.momentum[0] ||
                     (seen.momentum[1] == seen.momentum[0] && seen.whole_fifth < seen.rows));
    int first = numbered ? 1 : 0;
    if (numbered) layout->place[GFF_COLUMN_EVENT] = 0;
    for (int i = 0; i < 4; i++)
        layout->place[GFF_COLUMN_PX + i] = first + i;
    if (layout->count > (size_t)first + 4) layout->doubtful_id = first + 4;
    /* A few rows may be bad ones, which are reported in their turn. */
    size_t odd = seen.rows - seen.momentum[first];
    if (layout->count > GFF_MAX_COLUMNS) return "there are too many of them";
    if (seen.votes_for_angles[first] > 0) return "they look like pt, eta and phi";
    if (odd > 1 + seen.rows / 10) return "E would be below |p|";
    /* In a jet along z, E px py pz has pz almost as large as an energy. */
    return 2 * seen.first_largest[first] > seen.rows ? "px would be above E" : NULL;
}

bool gff_counts_rows(gff_substring rows, char separator, size_t least_rows)
{
    size_t count = 0;
    for (double last = NAN; !gff_is_empty(rows);) {
        double numbers[SAMPLED_COLUMNS];
        sample_row(gff_take_line(&rows), separator, numbers);
        if (isnan(numbers[0])) continue;
        if (numbers[0] < 0 || numbers[0] != floor(numbers[0]) || numbers[0] == last) return false;
        last = numbers[0], count++;
    }
    return count >= least_rows;
}

void gff_prepend_column(gff_layout *layout)
{
    for (int kind = 0; kind < GFF_COLUMN_KINDS; kind++)
        layout->place[kind] += layout->place[kind] != GFF_ABSENT;
    layout->doubtful_id += layout->doubtful_id != GFF_ABSENT;
    layout->doubtful_charge += layout->doubtful_charge != GFF_ABSENT;
    layout->count++;
}

/* Small numbers, though the ids of quarks, are more likely an index or a status. The PDG's numbers
 * for all other particles start at the electron's, 11. */
static bool is_likely_id(double id, int *thirds)
{
    return gff_is_id(id) && fabs(id) >= 11 && gff_three_charge((int32_t)id, thirds);
}

/* Takes lines up to the next one that has a number at `place`, and is no comment. */
static bool take_row_with(gff_substring *rows, char separator, int place,
                          double numbers[SAMPLED_COLUMNS])
{
    while (!gff_is_empty(*rows)) {
        gff_substring line = gff_trimmed(gff_take_line(rows));
        sample_row(line, separator, numbers);
        if (!isnan(numbers[place]) && *line.start != '#') return true;
    }
    return false;
}

void gff_settle_doubtful_id(gff_layout *layout, gff_substring rows)
{
    int place = layout->doubtful_id, thirds;
    size_t count = 0, common = 0;
    if (gff_has(layout, GFF_COLUMN_PDGID) || place < 0 || place >= SAMPLED_COLUMNS) return;
    double numbers[SAMPLED_COLUMNS];
    while (take_row_with(&rows, layout->separator, place, numbers)) {
        double id = numbers[place];
        if (!is_likely_id(id, &thirds)) return;
        count++, common += is_common_particle((int32_t)id);
    }
    if (2 * common > count) layout->place[GFF_COLUMN_PDGID] = place;
}

/* Rows with a number in the column of charges; then those with the id of a charged particle. */
typedef struct {
    size_t rows, small, negative;
    size_t charged, agreeing, tripled;
} charge_evidence;

static charge_evidence weigh_charges(const gff_layout *layout, gff_substring rows, int place)
{
    charge_evidence seen = {0};
    int id_place = layout->place[GFF_COLUMN_PDGID], thirds;
    double numbers[SAMPLED_COLUMNS];
    while (take_row_with(&rows, layout->separator, place, numbers)) {
        double charge = numbers[place];
        seen.rows++, seen.negative += charge < 0;
        seen.small += fabs(charge) <= 2 && charge == floor(charge);
        double id = id_place >= 0 && id_place < SAMPLED_COLUMNS ? numbers[id_place] : 0;
        if (!is_likely_id(id, &thirds) || !thirds) continue;
        seen.charged++, seen.agreeing += 3 * charge == thirds, seen.tripled += charge == thirds;
    }
    return seen;
}

void gff_settle_charge(gff_layout *layout, gff_substring rows)
{
    bool named = gff_has(layout, GFF_COLUMN_CHARGE);
    int place = named ? layout->place[GFF_COLUMN_CHARGE] : layout->doubtful_charge;
    if (place < 0 || place >= SAMPLED_COLUMNS) return;
    charge_evidence seen = weigh_charges(layout, rows, place);
    layout->charge_in_thirds = seen.charged > 0 && seen.tripled == seen.charged;
    /* A flag for quark jets may be called q too, but it is never negative. */
    bool plausible = seen.charged > 0 ? 2 * seen.agreeing > seen.charged : seen.negative > 0;
    if (!named && (layout->charge_in_thirds || (plausible && seen.small == seen.rows)))
        gff_take_doubtful_charge(layout);
}
