#include "io/input.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void gff_count_warning(gff_input *input, gff_warning_kind kind, const char *format, ...)
{
    gff_warning *warning = &input->warnings[kind];
    if (warning->count++ > 0) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->first.text, sizeof warning->first.text, format, arguments);
    va_end(arguments);
}

bool gff_skip_bad(gff_input *input, bool *skipped)
{
    if (!input->options.skip_bad) return false;
    if (!*skipped) gff_count_warning(input, GFF_SKIPPED, "%s", input->task.error.text);
    *skipped = true;
    return true;
}

bool gff_input_add_all(gff_input *input, gff_batch *batch, const gff_particle *particles,
                       size_t count)
{
    if (gff_batch_open_count(batch) + count <= GFF_MAX_PARTICLES)
        return gff_batch_add_particles(batch, particles, count, &input->task.error);
    return gff_text_fail(&input->text, "this jet or event passes the limit of %d particles",
                         GFF_MAX_PARTICLES);
}

bool gff_input_add(gff_input *input, gff_batch *batch, gff_particle particle)
{
    return gff_input_add_all(input, batch, &particle, 1);
}

bool gff_input_close(gff_input *input, gff_batch *batch, int32_t parton, double weight,
                     int64_t event)
{
    if (!gff_batch_close_jet(batch, parton, weight, &input->task.error)) return false;
    batch->jets[batch->jet_count - 1].event = event;
    return true;
}

const char *gff_particle_fault(const gff_particle *particle)
{
    double size = fabs(particle->px) + fabs(particle->py) + fabs(particle->pz) + fabs(particle->e);
    if (isnan(size)) return "a momentum is NaN";
    if (size > GFF_MAX_MOMENTUM) return "a momentum is infinite, or over the limit of 1e100 GeV";
    return particle->e < 0 ? "the energy is negative" : NULL;
}

double gff_energy_unit(gff_substring name)
{
    static const char *const NAMES[] = {"eV", "keV", "MeV", "GeV", "TeV"};
    static const double SIZES[] = {1e-9, 1e-6, 1e-3, 1, 1e3};
    for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++)
        if (gff_is_word(name, NAMES[i])) return SIZES[i];
    return 0;
}
