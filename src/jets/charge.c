/* Charges from PDG ids, in thirds of the proton's. In the PDG's Monte Carlo numbering scheme an id
 * has the digits n nr nL q1 q2 q3 J, where q are quarks and J is 2 spin + 1; a nucleus is
 * 10LZZZAAAI. Where the scheme leaves a charge open, it is that of Pythia 8's particle table.
 * An id that fits no pattern has no charge here: models use such ids as they please. */
#include "jets/charge.h"

#include <math.h>

enum { LAST_QUARK = 8, GLUON = 9, FIRST_NUCLEUS = 1000000000, LAST_NUCLEUS = 1099999999 };
enum { UNKNOWN = INT16_MAX }; /* in place of a charge */

typedef struct {
    int n, nr, nl, q1, q2, q3, j;
    int rest; /* the number that nL to J spell */
} digits;

static bool is_quark(int digit)
{
    return digit >= 1 && digit <= LAST_QUARK;
}

static int quark(int digit)
{
    return !is_quark(digit) ? 0 : digit % 2 == 0 ? 2 : -1;
}

static int fermion(int id)
{
    return is_quark(id) ? quark(id) : id >= 11 && id <= 18 ? -3 * (id % 2) : UNKNOWN;
}

static int elementary(int id)
{
    if (id == 24 || id == 34 || id == 37) return 3; /* W+, W'+, H+ */
    if (id == 38) return 6;                         /* H++ */
    if (id == 42) return -1;                        /* leptoquark */
    bool boson = (id >= 21 && id <= 25) || (id >= 32 && id <= 41) || id == 45 || id == 46;
    return boson || (id >= 51 && id <= 55) ? 0 : fermion(id); /* dark matter and its mediators */
}

/* The heavier quark of a meson is an antiquark if it is of the down type. */
static int meson(int heavier, int lighter)
{
    int difference = quark(heavier) - quark(lighter);
    return heavier % 2 == 0 ? difference : -difference;
}

/* J is 0 in mixed and diffractive states, such as K0L, which is 130. A diquark has no q3. */
static int hadron(digits d)
{
    bool boson = d.j % 2 == 1 || d.j == 0, neutral = quark(d.q2) == quark(d.q3);
    if (!is_quark(d.q2) || d.q1 == GLUON || d.q3 == GLUON) return UNKNOWN;
    if (d.q1 == 0)
        return boson && d.q3 > 0 && (d.q2 >= d.q3 || (neutral && d.j == 0)) ? meson(d.q2, d.q3)
                                                                            : UNKNOWN;
    if (d.q3 == 0)
        return (d.j == 1 || d.j == 3) && d.q1 >= d.q2 ? quark(d.q1) + quark(d.q2) : UNKNOWN;
    return d.j % 2 == 0 ? quark(d.q1) + quark(d.q2) + quark(d.q3) : UNKNOWN;
}

/* The first digit that is not 0 is the squark, or 9 for a gluino. A positive id holds the squark,
 * never the antisquark: 1000522 is ~b ubar, though 521 is u bbar. */
static int r_hadron(digits d)
{
    if (d.rest == 993) return 0; /* gluino and gluon */
    if (!is_quark(d.q2) || !is_quark(d.q3) || d.j == 0) return UNKNOWN;
    if (d.nl == 0 && d.q1 == 0) return quark(d.q2) - quark(d.q3);
    if (d.nl == 0 && d.q1 == GLUON) return meson(d.q2, d.q3);
    bool baryon = is_quark(d.q1) && (d.nl == 0 || d.nl == GLUON);
    return baryon ? quark(d.q1) + quark(d.q2) + quark(d.q3) : UNKNOWN;
}

/* Partners of the ordinary fermions have their charges. The valley's own particles have none. */
static int hidden_valley(digits d)
{
    if (d.rest < 100) return d.rest >= 21 && d.rest <= 23 ? 0 : fermion(d.rest);
    return d.nl == 0 ? 0 : UNKNOWN;
}

/* 99xxxxx is left to generators. Pythia has the left-right model, diffractive systems, and
 * colour-octet quarkonium. */
static int pythia_state(digits d)
{
    if (d.rest == 12 || d.rest == 14 || d.rest == 16 || d.rest == 23 || d.rest == 24)
        return elementary(d.rest);
    if (d.rest == 41 || d.rest == 42) return 6;
    if (d.nl == 4 || d.nl == 5 || (d.q1 == 0 && d.q2 == d.q3 && (d.q2 == 4 || d.q2 == 5))) return 0;
    return d.nl == 0 && d.j == 0 ? hadron(d) : UNKNOWN;
}

/* A pentaquark has four quarks in falling order, then an antiquark. */
static int exotic(digits d)
{
    if (d.nr == 9) return pythia_state(d);
    if (d.nr >= d.nl && d.nl >= d.q1 && d.q1 >= d.q2 && d.q2 > 0 && is_quark(d.q3))
        return quark(d.nr) + quark(d.nl) + quark(d.q1) + quark(d.q2) - quark(d.q3);
    return d.nr <= 1 ? hadron(d) : UNKNOWN;
}

static int nucleus(int id)
{
    int protons = id / 10000 % 1000, nucleons = id / 10 % 1000;
    return id <= LAST_NUCLEUS && nucleons >= 1 && protons <= nucleons ? 3 * protons : UNKNOWN;
}

static int of_positive(int id)
{
    if (id >= FIRST_NUCLEUS) return nucleus(id);
    if (id < 100) return elementary(id);
    if (id == 990 || id == 9990) return 0;                         /* pomeron and odderon */
    if (id == 3100021 || id == 5000023 || id == 5000039) return 0; /* coloron, Z*, graviton */
    digits d = {id / 1000000,  id / 100000 % 10, id / 10000 % 10, id / 1000 % 10,
                id / 100 % 10, id / 10 % 10,     id % 10,         id % 100000};
    switch (d.n) {
    case 0: return d.nr <= 3 ? hadron(d) : UNKNOWN; /* up to Upsilon(4S), 300553 */
    case 1: /* superpartners, of left-handed fermions and of bosons */
        return d.nr != 0 ? UNKNOWN : d.rest < 100 ? elementary(d.rest) : r_hadron(d);
    case 2: return d.nr == 0 ? fermion(d.rest) : UNKNOWN;        /* of right-handed fermions */
    case 3: return d.q1 == 0 && d.q2 <= 3 ? hadron(d) : UNKNOWN; /* technicolour */
    case 4: return d.nr == 9 ? hidden_valley(d) : d.nr == 0 ? fermion(d.rest) : UNKNOWN;
    case 5: /* Kaluza-Klein excitations, of the level nr */
    case 6: return d.nr == 1 || d.nr == 2 ? elementary(d.rest) : UNKNOWN;
    case 9: return exotic(d);
    default: return UNKNOWN;
    }
}

bool gff_three_charge(int32_t pdgid, int *thirds)
{
    int charge = pdgid == INT32_MIN ? UNKNOWN : of_positive(pdgid < 0 ? -pdgid : pdgid);
    *thirds = pdgid < 0 ? -charge : charge;
    return charge != UNKNOWN;
}

void gff_state_charge(gff_particle *particle, double charge)
{
    /* 0.33 and 0.66 pass for thirds; no nucleus has more than 118 protons. */
    const double rounding = 0.025, most = 118;
    double thirds = rint(3 * charge);
    bool usable = fabs(charge) <= most && fabs(3 * charge - thirds) <= rounding;
    particle->three_charge = (int16_t)(usable ? thirds : 0);
    particle->charge_source = usable          ? GFF_CHARGE_STATED
                              : isnan(charge) ? GFF_CHARGE_BY_ID
                                              : GFF_CHARGE_UNUSABLE;
}
