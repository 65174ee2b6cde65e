#include "io/npz/plausible.h"
#include "io/decimal.h"

#include <math.h>

/* Beyond the rapidity of the LHC's beams, 9.6; and beyond an azimuth that was shifted by a turn. */
static const double MOST_RAPIDITY = 12, MOST_AZIMUTH = 4 * M_PI;

void gff_sample_row(gff_array_sample *sample, const double row[GFF_ENERGYFLOW_COLUMNS],
                    bool starts_jet)
{
    if (starts_jet) sample->jets++, sample->third_sum = 0;
    if (row[0] == 0 || !isfinite(row[0] + row[1] + row[2])) return;
    for (int i = 0; i < 3; i++) {
        sample->least[i] = sample->rows ? fmin(sample->least[i], row[i]) : row[i];
        sample->greatest[i] = sample->rows ? fmax(sample->greatest[i], row[i]) : row[i];
    }
    sample->rows++;
    sample->negative_pt += row[0] < 0;
    sample->wild_angles += fabs(row[1]) > MOST_RAPIDITY || fabs(row[2]) > MOST_AZIMUTH;
    sample->no_ids += !gff_is_id(row[3]);
    /* A charge, a mask or a class. Real ids include those of leptons and bosons, from 11. */
    sample->codes += row[3] >= -1 && row[3] < 11;
    sample->third_sum += row[2];
    sample->greatest_third_sum = fmax(sample->greatest_third_sum, sample->third_sum);
}

/* JetNet has eta and phi from the jet's axis, within twice its R = 0.8, and then shares of its pt,
 * whose sum passes 1 by little. */
static bool is_jetnet(const gff_array_sample *sample)
{
    return sample->rows > 0 && !gff_sample_has_ids(sample) && sample->least[2] > 0 &&
           sample->greatest_third_sum < 1.2 && fmax(-sample->least[0], sample->greatest[0]) < 1.6;
}

/* Fifty jets leave a gap of an eighth of a turn in fewer than one sample in a hundred, and a jet
 * has a width as well. */
static bool has_phi_second(const gff_array_sample *sample)
{
    /* By taste, as is the number of jets whose azimuths are expected to fill that. */
    const double most_of_a_turn = 2 * M_PI * 7 / 8;
    double second = sample->greatest[1] - sample->least[1],
           third = sample->greatest[2] - sample->least[2];
    return sample->jets >= 50 && second > most_of_a_turn && third < most_of_a_turn && third > M_PI;
}

const char *gff_energyflow_fault(const gff_array_sample *sample)
{
    size_t few = (sample->rows > 1) +
                 sample->rows / 10; /* bad particles, which are reported in their turn */
    if (is_jetnet(sample)) return "it looks like JetNet's eta_rel, phi_rel, pt_rel and mask";
    if (sample->negative_pt > few) return "the first number is often negative";
    if (sample->wild_angles > few) return "the second and third numbers are too large for angles";
    if (sample->no_ids > few) return "the fourth number is not whole";
    return has_phi_second(sample) ? "the second number covers a full turn, and the third does not"
                                  : NULL;
}

bool gff_sample_has_ids(const gff_array_sample *sample)
{
    return sample->codes < sample->rows;
}
