#include "io/layout.h"
#include "io/decimal.h"
#include "io/input.h"
#include "jets/particle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME_SIZE = 32, SAMPLED_COLUMNS = 64 };

static const char SEPARATORS[] = ",;\t| ";

/* In lower case, with nothing but letters and digits; each is followed by a space. */
static const char *const NAMES[GFF_COLUMN_KINDS] = {
    [GFF_COLUMN_JET] = "jet jetid jetindex jetidx jetnumber jetnum jetno ijet ",
    [GFF_COLUMN_EVENT] = "event eventid eventindex eventnumber eventnum eventno evt ievent ievt "
                         "entry ",
    [GFF_COLUMN_PARTON] = "parton partonid partonpdgid partonpdg partonpid partonlabel "
                          "partonflavour partonflavor flavour flavor flav jetflavour jetflavor ",
    [GFF_COLUMN_WEIGHT] = "weight weights w wgt wt jetweight eventweight evtweight genweight "
                          "mcweight evtwgt nominalweight weightnominal ",
    [GFF_COLUMN_PDGID] = "pdgid pid pdg pdgcode idpdg ",
    [GFF_COLUMN_PX] = "px ",
    [GFF_COLUMN_PY] = "py ",
    [GFF_COLUMN_PZ] = "pz ",
    [GFF_COLUMN_E] = "e energy en ",
    [GFF_COLUMN_PT] = "pt pperp ",
    [GFF_COLUMN_MASS] = "m mass ",
    [GFF_COLUMN_ETA] = "eta pseudorapidity ",
    [GFF_COLUMN_RAPIDITY] = "y rap rapidity ",
    [GFF_COLUMN_PHI] = "phi azimuth ",
};

const char *gff_column_name(gff_column kind)
{
    static const char *const SHOWN[] = {"jet", "event", "parton", "weight", "pdgid", "px", "py",
                                        "pz",  "E",     "pt",     "m",      "eta",   "y",  "phi"};
    return SHOWN[kind];
}

static gff_span simplified(gff_span cell, char name[NAME_SIZE])
{
    size_t size = 0;
    for (const char *at = cell.start; at < cell.end && size < NAME_SIZE; at++)
        if (gff_is_letter(*at) || gff_is_digit(*at)) name[size++] = gff_lower(*at);
    return (gff_span){name, name + size};
}

/* Takes a unit off the end of a name, as in "px [GeV/c]" or "E_MeV". */
static double take_unit(gff_span *name)
{
    static const char *const ENDINGS[] = {"", "c", "c2", "rad"};
    for (const char *at = name->start + 1; at + 3 <= name->end; at++) {
        double unit = gff_energy_unit((gff_span){at, at + 3});
        for (size_t i = 0; i < sizeof ENDINGS / sizeof *ENDINGS; i++) {
            if (!gff_span_is((gff_span){unit > 0 ? at + 3 : at, name->end}, ENDINGS[i])) continue;
            name->end = at;
            return unit;
        }
    }
    return 0;
}

static bool is_listed(gff_span name, const char *list)
{
    for (gff_span rest = gff_span_of(list); rest.end - rest.start > 1;)
        if (gff_spans_equal(gff_take_word(&rest), name)) return true;
    return false;
}

static int find_kind(gff_span name, int first)
{
    for (int kind = first; kind < GFF_COLUMN_KINDS; kind++)
        if (is_listed(name, NAMES[kind])) return kind;
    return GFF_ABSENT;
}

/* What is left unread may be a weight or a status, so the user hears of it; not so an index. */
static void ignore_column(gff_layout *layout, gff_span name, gff_span cell)
{
    if (gff_is_empty(name) || is_listed(name, "index idx subentry unnamed0 id ")) return;
    size_t used = strlen(layout->ignored), room = sizeof layout->ignored - used;
    if (gff_span_size(cell) + sizeof ", , ..." <= room)
        snprintf(layout->ignored + used, room, "%s%.*s", used ? ", " : "", GFF_SHOWN(cell));
    else if (!strstr(layout->ignored, "..."))
        snprintf(layout->ignored + used, room, "%s...", used ? ", " : "");
}

static void name_column(gff_layout *layout, int place, gff_span cell)
{
    char letters[NAME_SIZE];
    gff_span name = simplified(cell, letters);
    double unit = take_unit(&name);
    int kind = find_kind(name, GFF_COLUMN_JET);
    if (kind == GFF_ABSENT &&
        (gff_take_prefix(&name, "particle") || gff_take_prefix(&name, "part") ||
         gff_take_prefix(&name, "constituent")))
        kind = find_kind(name, GFF_COLUMN_PDGID);
    if (gff_span_is(name, "id")) layout->doubtful_id = place;
    if (kind == GFF_ABSENT) {
        ignore_column(layout, name, cell);
        return;
    }
    if (gff_has(layout, (gff_column)kind)) layout->repeated = kind;
    layout->place[kind] = place, layout->unit[kind] = unit;
    layout->known++;
}

/* Where blanks part the names, "px [GeV]" is still one. Returns how many are left. */
static size_t join_units(gff_span *cells, size_t count)
{
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (!gff_is_empty(cells[i]) && (*cells[i].start == '[' || *cells[i].start == '('))
            cells[kept - 1].end = cells[i].end;
        else
            cells[kept++] = cells[i];
    return kept;
}

static gff_layout empty_layout(char separator)
{
    gff_layout layout = {.separator = separator, .doubtful_id = GFF_ABSENT, .repeated = GFF_ABSENT};
    for (int kind = 0; kind < GFF_COLUMN_KINDS; kind++)
        layout.place[kind] = GFF_ABSENT;
    return layout;
}

static bool is_cartesian(const gff_layout *layout)
{
    return gff_has(layout, GFF_COLUMN_PX) && gff_has(layout, GFF_COLUMN_PY) &&
           gff_has(layout, GFF_COLUMN_PZ);
}

static bool is_hadronic(const gff_layout *layout)
{
    return gff_has(layout, GFF_COLUMN_PT) && gff_has(layout, GFF_COLUMN_PHI) &&
           (gff_has(layout, GFF_COLUMN_ETA) || gff_has(layout, GFF_COLUMN_RAPIDITY));
}

static void drop_spare_momenta(gff_layout *layout)
{
    int *place = layout->place;
    if (is_cartesian(layout)) {
        place[GFF_COLUMN_PT] = place[GFF_COLUMN_PHI] = GFF_ABSENT;
        place[GFF_COLUMN_ETA] = place[GFF_COLUMN_RAPIDITY] = GFF_ABSENT;
    } else if (is_hadronic(layout)) {
        place[GFF_COLUMN_PX] = place[GFF_COLUMN_PY] = place[GFF_COLUMN_PZ] = GFF_ABSENT;
    }
    if (gff_has(layout, GFF_COLUMN_ETA)) place[GFF_COLUMN_RAPIDITY] = GFF_ABSENT;
    if (gff_has(layout, GFF_COLUMN_E)) place[GFF_COLUMN_MASS] = GFF_ABSENT;
}

gff_layout gff_layout_from_header(gff_span line)
{
    gff_span cells[GFF_MAX_COLUMNS];
    gff_layout best = empty_layout(' ');
    for (const char *separator = SEPARATORS; *separator; separator++) {
        gff_layout layout = empty_layout(*separator);
        layout.count = gff_split(line, *separator, cells, GFF_MAX_COLUMNS);
        if (*separator == ' ' && layout.count <= GFF_MAX_COLUMNS)
            layout.count = join_units(cells, layout.count);
        while (layout.count > 1 && layout.count <= GFF_MAX_COLUMNS &&
               gff_is_empty(cells[layout.count - 1]))
            layout.count--;
        for (size_t i = 0; i < layout.count && i < GFF_MAX_COLUMNS; i++)
            name_column(&layout, (int)i, cells[i]);
        if (layout.known > best.known) best = layout;
    }
    drop_spare_momenta(&best);
    return best;
}

const char *gff_layout_lacks(const gff_layout *layout)
{
    if (is_hadronic(layout)) return NULL;
    if (is_cartesian(layout))
        return gff_has(layout, GFF_COLUMN_E) || gff_has(layout, GFF_COLUMN_MASS) ? NULL : "E";
    if (gff_has(layout, GFF_COLUMN_PT)) return gff_has(layout, GFF_COLUMN_PHI) ? "eta" : "phi";
    if (gff_has(layout, GFF_COLUMN_PHI)) return "pt";
    if (!gff_has(layout, GFF_COLUMN_PX)) return "px";
    return gff_has(layout, GFF_COLUMN_PY) ? "pz" : "py";
}

/* Fills `numbers` from the first cells of a line, with NaN where there is none. */
static size_t sample_row(gff_span line, char separator, double numbers[SAMPLED_COLUMNS])
{
    gff_span cells[SAMPLED_COLUMNS];
    size_t count = gff_split(line, separator, cells, SAMPLED_COLUMNS);
    for (size_t i = 0; i < SAMPLED_COLUMNS; i++)
        if (i >= count || !(gff_parse_decimal(cells[i], '.', &numbers[i]) ||
                            gff_parse_decimal(cells[i], ',', &numbers[i])))
            numbers[i] = NAN;
    return count;
}

char gff_data_separator(gff_span line)
{
    char best = 0;
    size_t most = 1;
    for (const char *separator = SEPARATORS; *separator; separator++) {
        double numbers[SAMPLED_COLUMNS];
        size_t count = sample_row(line, *separator, numbers), found = 0;
        for (size_t i = 0; i < SAMPLED_COLUMNS; i++)
            if (!isnan(numbers[i])) found++;
        if (found > most && (2 * found > count || found >= 4)) best = *separator, most = found;
    }
    return (char)(best == '\t' ? ' ' : best);
}

static bool is_four_momentum(const double *p)
{
    return p[3] >= 0 && p[3] * p[3] >= 0.9 * (p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);
}

/* How many rows of a sample have each property. */
typedef struct {
    size_t rows, momentum_first, momentum_second, whole_first, whole_fifth;
} evidence;

static evidence weigh_rows(gff_span rows, char separator, size_t *width)
{
    evidence seen = {0};
    size_t lead = 0; /* of the commonest width over the others, by Boyer and Moore's vote */
    while (!gff_is_empty(rows)) {
        double numbers[SAMPLED_COLUMNS];
        gff_span line = gff_trimmed(gff_take_line(&rows));
        while (!gff_is_empty(line) && line.end[-1] == separator)
            line.end--;
        size_t count = sample_row(line, separator, numbers);
        if (isnan(numbers[0] + numbers[1] + numbers[2] + numbers[3])) continue;
        if (lead == 0) *width = count;
        lead = count == *width ? lead + 1 : lead - 1;
        seen.rows++;
        seen.momentum_first += is_four_momentum(numbers);
        seen.momentum_second += is_four_momentum(numbers + 1);
        seen.whole_first += numbers[0] >= 0 && numbers[0] == floor(numbers[0]);
        seen.whole_fifth += numbers[4] == floor(numbers[4]);
    }
    return seen;
}

bool gff_layout_from_rows(gff_layout *layout, gff_span rows, char separator)
{
    *layout = empty_layout(separator);
    layout->count = 4;
    evidence seen = weigh_rows(rows, separator, &layout->count);
    bool numbered = layout->count > 4 && seen.whole_first == seen.rows &&
                    (seen.momentum_second > seen.momentum_first ||
                     (seen.momentum_second == seen.momentum_first && seen.whole_fifth < seen.rows));
    int first = numbered ? 1 : 0;
    if (numbered) layout->place[GFF_COLUMN_EVENT] = 0;
    for (int i = 0; i < 4; i++)
        layout->place[GFF_COLUMN_PX + i] = first + i;
    if (layout->count > (size_t)first + 4) layout->doubtful_id = first + 4;
    /* A few rows may be bad ones, which are reported in their turn. */
    size_t odd = seen.rows - (numbered ? seen.momentum_second : seen.momentum_first);
    return odd <= 1 + seen.rows / 10 && layout->count <= GFF_MAX_COLUMNS;
}

bool gff_counts_rows(gff_span rows, char separator, size_t least_rows)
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
    layout->count++;
}

static bool is_common_particle(int32_t pdgid)
{
    static const int32_t COMMON[] = {11, 13, 22, 111, 130, 211, 310, 321, 2112, 2212};
    for (size_t i = 0; i < sizeof COMMON / sizeof *COMMON; i++)
        if (abs(pdgid) == COMMON[i]) return true;
    return false;
}

void gff_settle_doubtful_id(gff_layout *layout, gff_span rows)
{
    int place = layout->doubtful_id, thirds;
    size_t count = 0, common = 0;
    if (gff_has(layout, GFF_COLUMN_PDGID) || place < 0 || place >= SAMPLED_COLUMNS) return;
    while (!gff_is_empty(rows)) {
        double numbers[SAMPLED_COLUMNS];
        gff_span line = gff_trimmed(gff_take_line(&rows));
        sample_row(line, layout->separator, numbers);
        double id = numbers[place];
        if (isnan(id) || *line.start == '#') continue;
        if (!gff_is_id(id) || fabs(id) < 11 || !gff_three_charge((int32_t)id, &thirds)) return;
        count++, common += is_common_particle((int32_t)id);
    }
    if (2 * common > count) layout->place[GFF_COLUMN_PDGID] = place;
}
