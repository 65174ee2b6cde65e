#include "jets/particle.h"

#include <math.h>

/* The PDG numbering scheme: an id has the digits n nr nL q1 q2 q3 J, and a nucleus 10LZZZAAAI. */
enum { LAST_QUARK = 8, GLUON_DIGIT = 9, FIRST_NUCLEUS = 1000000000, LAST_NUCLEUS = 1099999999 };

static int quark_charge(int digit)
{
    if (digit == 0 || digit == GLUON_DIGIT) return 0;
    return digit % 2 == 0 ? 2 : -1;
}

static bool elementary_charge(int id, int *thirds)
{
    switch (id) {
    case 11:
    case 13:
    case 15:
    case 17: *thirds = -3; return true;
    case 24:
    case 34:
    case 37:
    case 38: *thirds = id == 38 ? 6 : 3; return true;
    case 42: *thirds = -1; return true;
    default: *thirds = id <= LAST_QUARK ? quark_charge(id) : 0;
    }
    return (id >= 1 && id <= 18 && id != 10) || (id >= 21 && id <= 25) || (id >= 32 && id <= 41) ||
           (id >= 51 && id <= 55);
}

/* The heavier quark of a meson is an antiquark if it is of the down type. */
static int meson_charge(int heavier, int lighter)
{
    int difference = quark_charge(heavier) - quark_charge(lighter);
    return heavier % 2 == 0 ? difference : -difference;
}

/* In an R-hadron, 10abcdJ, the first digit that is not 0 stands for the squark or gluino. */
static int r_hadron_charge(int a, int b, int c, int d)
{
    if (a == 0 && (b == 0 || b == GLUON_DIGIT)) return meson_charge(c, d);
    return quark_charge(a) + quark_charge(b) + quark_charge(c) + quark_charge(d);
}

static bool composite_charge(int id, int *thirds)
{
    int q3 = id / 10 % 10, q2 = id / 100 % 10, q1 = id / 1000 % 10, n = id / 1000000;
    if (q2 == 0 || (q1 == 0 && q3 == 0)) return false;
    if (n == 1 || n == 2)
        *thirds = r_hadron_charge(id / 10000 % 10, q1, q2, q3);
    else if (q1 == 0)
        *thirds = meson_charge(q2, q3);
    else
        *thirds = quark_charge(q1) + quark_charge(q2) + quark_charge(q3);
    return true;
}

static bool nucleus_charge(int id, int *thirds)
{
    int protons = id / 10000 % 1000, nucleons = id / 10 % 1000;
    *thirds = 3 * protons;
    return nucleons >= 1 && protons <= nucleons;
}

/* 9 nr nL q1 q2 q3 J: four quarks in falling order, then an antiquark. */
static bool is_pentaquark(int id)
{
    int nr = id / 100000 % 10, nl = id / 10000 % 10, q1 = id / 1000 % 10, q2 = id / 100 % 10;
    return id / 1000000 == 9 && nr != 9 && nr >= nl && nl >= q1 && q1 >= q2 && q2 > 0;
}

static int pentaquark_charge(int id)
{
    int thirds = -quark_charge(id / 10 % 10);
    for (int place = 100; place <= 100000; place *= 10)
        thirds += quark_charge(id / place % 10);
    return thirds;
}

static bool charge_of_positive(int id, int *thirds)
{
    if (id >= FIRST_NUCLEUS) return id <= LAST_NUCLEUS && nucleus_charge(id, thirds);
    if (id >= 10000000) return false;
    if (is_pentaquark(id)) return *thirds = pentaquark_charge(id), true;
    /* Superpartners and excited states carry the id of the ordinary particle. */
    bool elementary = id % 100000 < 100 && id / 100000 != 99;
    return elementary ? elementary_charge(id % 100, thirds) : composite_charge(id, thirds);
}

bool gff_three_charge(int32_t pdgid, int *thirds)
{
    if (pdgid == INT32_MIN || !charge_of_positive(pdgid < 0 ? -pdgid : pdgid, thirds)) return false;
    if (pdgid < 0) *thirds = -*thirds;
    return true;
}

double gff_pt(const gff_particle *particle)
{
    double square = particle->px * particle->px + particle->py * particle->py;
    return isnormal(square) ? sqrt(square) : hypot(particle->px, particle->py);
}

double gff_rapidity(const gff_particle *particle)
{
    double along = fabs(particle->pz), plus = particle->e + along;
    double x = particle->px / plus, y = particle->py / plus;
    double of_massless = x * x + y * y, of_massive = (particle->e - along) / plus;
    double ratio = of_massive > of_massless ? of_massive : of_massless; /* (E - pz)/(E + pz) */
    double size = ratio > 0 && isfinite(ratio) ? -0.5 * log(ratio) : 1e5 + along;
    return particle->pz < 0 ? -size : size;
}

gff_particle gff_total_momentum(const gff_particle *particles, size_t count)
{
    gff_particle sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = gff_particle_sum(&sum, &particles[i]);
    return sum;
}
