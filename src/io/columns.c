#include "io/columns.h"
#include "io/decimal.h"
#include "io/input.h"
#include "jets/particle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { NAME_SIZE = 32 }; /* longer than any known name with its prefix and unit */

/* In lower case, with nothing but letters and digits; each is followed by a space. */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma): a long list is split over lines */
static const char *const NAMES[GFF_COLUMN_KINDS] = {
    [GFF_COLUMN_JET] = "jet jetid jetindex jetidx jetnumber jetnum jetno ijet ",
    [GFF_COLUMN_EVENT] = "event eventid eventindex eventnumber eventnum eventno evt ievent ievt "
                         "entry ev ",
    [GFF_COLUMN_PARTON] = "parton partonid partonpdgid partonpdg partonpid partonlabel "
                          "partonflavour partonflavor flavour flavor flav jetflavour jetflavor ",
    [GFF_COLUMN_WEIGHT] = "weight weights w wgt wt jetweight eventweight evtweight genweight "
                          "mcweight evtwgt nominalweight weightnominal ",
    [GFF_COLUMN_PDGID] = "pdgid pid pdg pdgcode idpdg ",
    [GFF_COLUMN_CHARGE] = "charge chg electriccharge ",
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
/* NOLINTEND(bugprone-suspicious-missing-comma) */

const char *gff_column_name(gff_column kind)
{
    static const char *const SHOWN[] = {"jet",    "event", "parton", "weight", "pdgid",
                                        "charge", "px",    "py",     "pz",     "E",
                                        "pt",     "m",     "eta",    "y",      "phi"};
    return SHOWN[kind];
}

static gff_substring simplified(gff_substring cell, char name[NAME_SIZE])
{
    size_t size = 0;
    for (const char *at = cell.start; at < cell.end && size < NAME_SIZE; at++)
        if (gff_is_letter(*at) || gff_is_digit(*at)) name[size++] = gff_lower(*at);
    return (gff_substring){name, name + size};
}

/* Takes a unit off the end of a name, as in "px [GeV/c]" or "E_MeV". */
static double take_unit(gff_substring *name)
{
    static const char *const ENDINGS[] = {"", "c", "c2", "rad"};
    for (const char *at = name->start + 1; at + 3 <= name->end; at++) {
        double unit = gff_energy_unit((gff_substring){at, at + 3});
        for (size_t i = 0; i < sizeof ENDINGS / sizeof *ENDINGS; i++) {
            if (!gff_is_word((gff_substring){unit > 0 ? at + 3 : at, name->end}, ENDINGS[i]))
                continue;
            name->end = at;
            return unit;
        }
    }
    return 0;
}

static bool is_listed(gff_substring name, const char *list)
{
    for (gff_substring rest = gff_substring_of(list); rest.end - rest.start > 1;)
        if (gff_same_text(gff_take_word(&rest), name)) return true;
    return false;
}

static int find_kind(gff_substring name, int first)
{
    for (int kind = first; kind < GFF_COLUMN_KINDS; kind++)
        if (is_listed(name, NAMES[kind])) return kind;
    return GFF_ABSENT;
}

bool gff_has_weight_name(gff_substring name)
{
    char letters[NAME_SIZE];
    name = simplified(name, letters);
    return is_listed(name, NAMES[GFF_COLUMN_WEIGHT]) ||
           is_listed(name, "sampleweight sampleweights eventweights jetweights ");
}

/* In "pt [MeV], eta, phi, m" the mass is in MeV too. */
double gff_column_unit(const gff_layout *layout, gff_column kind, double option, double stated)
{
    if (kind == GFF_COLUMN_CHARGE && layout->charge_in_thirds) return 1.0 / 3;
    if (kind < GFF_COLUMN_PX || kind > GFF_COLUMN_MASS) return 1;
    double unit = option > 0 ? option : layout->unit[kind] > 0 ? layout->unit[kind] : stated;
    for (int other = GFF_COLUMN_PX; other <= GFF_COLUMN_MASS && unit == 0; other++)
        unit = layout->unit[other];
    return unit > 0 ? unit : 1;
}

void gff_list_name(char list[GFF_NAMES_SIZE], gff_substring name)
{
    size_t used = strlen(list), room = GFF_NAMES_SIZE - used;
    if (gff_length(name) + sizeof ", , ..." <= room)
        snprintf(list + used, room, "%s%.*s", used ? ", " : "", GFF_SHOWN(name));
    else if (!strstr(list, "..."))
        snprintf(list + used, room, "%s...", used ? ", " : "");
}

static bool mentions(gff_substring name, const char *word)
{
    return memmem(name.start, gff_length(name), word, strlen(word));
}

/* Such as "Q", "trk_charge" or "charge [e]". */
static bool may_name_charge(gff_substring name)
{
    return gff_is_word(name, "q") || (mentions(name, "charge") && !mentions(name, "charged") &&
                                      !mentions(name, "jet") && !mentions(name, "parton"));
}

void gff_take_doubtful_charge(gff_layout *layout)
{
    char others[GFF_NAMES_SIZE] = "";
    gff_substring names[GFF_NAMES_SIZE];
    size_t count = gff_split(gff_substring_of(layout->ignored), ',', names, GFF_NAMES_SIZE);
    for (size_t i = 0; i < count; i++)
        if (!gff_is_word(names[i], layout->doubtful_name)) gff_list_name(others, names[i]);
    memcpy(layout->ignored, others, sizeof others);
    layout->place[GFF_COLUMN_CHARGE] = layout->doubtful_charge;
}

static void name_column(gff_layout *layout, int place, gff_substring cell)
{
    char letters[NAME_SIZE];
    gff_substring own = cell;
    bool prefixed = *layout->prefix && gff_take_prefix(&own, layout->prefix);
    gff_substring name = simplified(own, letters);
    double unit = take_unit(&name);
    int kind = find_kind(name, prefixed ? GFF_COLUMN_PDGID : GFF_COLUMN_JET);
    if (kind == GFF_ABSENT &&
        (gff_take_prefix(&name, "particle") || gff_take_prefix(&name, "part") ||
         gff_take_prefix(&name, "constituent")))
        kind = find_kind(name, GFF_COLUMN_PDGID);
    if (gff_is_word(name, "id")) layout->doubtful_id = place;
    if (kind == GFF_ABSENT && layout->doubtful_charge == GFF_ABSENT && may_name_charge(name)) {
        layout->doubtful_charge = place;
        snprintf(layout->doubtful_name, GFF_NAMES_SIZE, "%.*s", GFF_SHOWN(cell));
    }
    if (kind == GFF_ABSENT) {
        /* What is left unread may be a weight or a status, so the user hears of it; not an index.
         */
        if (!gff_is_empty(name) && !is_listed(name, "index idx subentry unnamed0 id "))
            gff_list_name(layout->ignored, cell);
        return;
    }
    if (gff_has(layout, (gff_column)kind)) layout->repeated = kind;
    layout->place[kind] = place, layout->unit[kind] = unit;
    layout->known++;
}

/* Where blanks part the names, "px [GeV]" is still one. Returns how many are left. */
static size_t join_units(gff_substring *cells, size_t count)
{
    size_t kept = 1;
    for (size_t i = 1; i < count; i++)
        if (!gff_is_empty(cells[i]) && (*cells[i].start == '[' || *cells[i].start == '('))
            cells[kept - 1].end = cells[i].end;
        else
            cells[kept++] = cells[i];
    return kept;
}

gff_layout gff_empty_layout(char separator)
{
    gff_layout layout = {.separator = separator,
                         .doubtful_id = GFF_ABSENT,
                         .doubtful_charge = GFF_ABSENT,
                         .repeated = GFF_ABSENT};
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

/* "PFCand_" of "PFCand_pt", for a name that ends in pt or px; else empty. "jet_pt" is the jet's. */
static gff_substring prefix_of(gff_substring cell)
{
    char letters[NAME_SIZE];
    for (const char *end = cell.start + 1; end < cell.end; end++) {
        gff_substring name = simplified((gff_substring){end, cell.end}, letters);
        take_unit(&name);
        if (!gff_is_letter(*end) || !is_listed(name, "pt px ")) continue;
        gff_substring owner = simplified((gff_substring){cell.start, end}, letters);
        bool of_jet = gff_length(owner) >= 3 && memcmp(owner.end - 3, "jet", 3) == 0;
        if (!of_jet && end - cell.start < GFF_NAMES_SIZE) return (gff_substring){cell.start, end};
    }
    return (gff_substring){cell.start, cell.start};
}

static gff_layout named_layout(const gff_substring *cells, size_t count, char separator,
                               gff_substring prefix)
{
    gff_layout layout = gff_empty_layout(separator);
    layout.count = count;
    memcpy(layout.prefix, prefix.start, gff_length(prefix));
    for (size_t i = 0; i < count && i < GFF_MAX_COLUMNS; i++)
        name_column(&layout, (int)i, cells[i]);
    return layout;
}

/* An ntuple puts the name of a collection before each of its columns. That serves if just one
 * collection has a whole momentum. */
static gff_layout layout_of_cells(const gff_substring *cells, size_t count, char separator)
{
    enum { MOST_TRIED = 16 }; /* collections; this bounds the work on a line that is no header */
    gff_layout plain = named_layout(cells, count, separator, gff_substring_of("")), found = plain;
    if (!gff_layout_lacks(&plain)) return plain;
    for (size_t i = 0, tried = 0; i < count && i < GFF_MAX_COLUMNS; i++) {
        gff_substring prefix =
            gff_length(cells[i]) < GFF_NAMES_SIZE ? prefix_of(cells[i]) : gff_substring_of("");
        if (gff_is_empty(prefix) || gff_is_word(prefix, found.prefix)) continue;
        if (++tried > MOST_TRIED) return plain;
        gff_layout layout = named_layout(cells, count, separator, prefix);
        if (gff_layout_lacks(&layout)) continue;
        if (*found.prefix) return plain;
        found = layout;
    }
    return found;
}

gff_layout gff_layout_from_header(gff_substring line)
{
    gff_substring cells[GFF_MAX_COLUMNS];
    gff_layout best = gff_empty_layout(' ');
    for (const char *separator = GFF_SEPARATORS; *separator; separator++) {
        size_t count = gff_split(line, *separator, cells, GFF_MAX_COLUMNS);
        if (*separator == ' ' && count <= GFF_MAX_COLUMNS) count = join_units(cells, count);
        while (count > 1 && count <= GFF_MAX_COLUMNS && gff_is_empty(cells[count - 1]))
            count--;
        gff_layout layout = layout_of_cells(cells, count, *separator);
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

/* With pt = 0 there is no direction, and programs write what they like for it: 999.9 in Delphes,
 * elsewhere 1e10, an infinity or NaN. Only a massive particle's rapidity can then mean something.
 */
static gff_particle from_hadronic(double pt, double rapidity, double phi, double mass)
{
    const double most_real = 30; /* a proton of 1e12 GeV, beyond any cosmic ray, has 28 */
    if (pt == 0) phi = 0, rapidity = fabs(rapidity) < most_real ? rapidity : 0;
    double transverse = hypot(pt, mass);
    return (gff_particle){.px = pt * cos(phi),
                          .py = pt * sin(phi),
                          .pz = transverse * sinh(rapidity),
                          .e = transverse * cosh(rapidity)};
}

/* A negative mass stands for a negative squared mass, which comes of rounding. */
static gff_particle momentum_of(const gff_layout *layout, const double *values)
{
    double pt = values[GFF_COLUMN_PT], phi = values[GFF_COLUMN_PHI],
           y = values[GFF_COLUMN_RAPIDITY];
    double mass = values[GFF_COLUMN_MASS] < 0 ? 0 : values[GFF_COLUMN_MASS],
           e = values[GFF_COLUMN_E];
    gff_particle p = {
        .px = values[GFF_COLUMN_PX], .py = values[GFF_COLUMN_PY], .pz = values[GFF_COLUMN_PZ]};
    if (gff_has(layout, GFF_COLUMN_RAPIDITY)) {
        p = from_hadronic(pt, y, phi, mass);
        if (gff_has(layout, GFF_COLUMN_E)) p.e = e, p.pz = pt == 0 && isnan(y) ? 0 : e * tanh(y);
        return p;
    }
    if (gff_has(layout, GFF_COLUMN_ETA)) p = from_hadronic(pt, values[GFF_COLUMN_ETA], phi, 0);
    p.e = gff_has(layout, GFF_COLUMN_E)
              ? e
              : sqrt(p.px * p.px + p.py * p.py + p.pz * p.pz + mass * mass);
    return p;
}

const char *gff_particle_of_row(const gff_layout *layout, const double values[GFF_COLUMN_KINDS],
                                gff_particle *particle)
{
    *particle = momentum_of(layout, values);
    const char *fault = values[GFF_COLUMN_PT] < 0 ? "pt is negative" : gff_particle_fault(particle);
    if (fault) return fault;
    if (!gff_is_id(values[GFF_COLUMN_PDGID])) return "the pdgid is not a PDG id";
    particle->pdgid = (int32_t)values[GFF_COLUMN_PDGID];
    if (gff_has(layout, GFF_COLUMN_CHARGE)) gff_state_charge(particle, values[GFF_COLUMN_CHARGE]);
    return NULL;
}
