#include "io/input.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

void gff_count_oddity(gff_input *input, gff_oddity_kind kind, const char *format, ...)
{
    gff_oddity *oddity = &input->oddities[kind];
    if (oddity->count++ > 0) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(oddity->first.text, sizeof oddity->first.text, format, arguments);
    va_end(arguments);
}

bool gff_excuse(gff_input *input, bool *spoiled)
{
    if (!input->options.skip_bad) return false;
    if (!*spoiled) gff_count_oddity(input, GFF_SKIPPED, "%s", input->task.error.text);
    *spoiled = true;
    return true;
}

bool gff_input_add(gff_input *input, gff_batch *batch, gff_particle particle)
{
    if (gff_batch_open_count(batch) < GFF_MAX_PARTICLES)
        return gff_batch_add_particle(batch, particle, &input->task.error);
    return gff_text_fail(&input->text, "this jet or event passes the limit of %d particles",
                         GFF_MAX_PARTICLES);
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

gff_particle gff_from_rapidity(double pt, double rapidity, double phi, double mass)
{
    double transverse = hypot(pt, mass);
    if (transverse == 0) return (gff_particle){0};
    return (gff_particle){pt * cos(phi), pt * sin(phi), transverse * sinh(rapidity),
                          transverse * cosh(rapidity), 0};
}

double gff_energy_unit(gff_span name)
{
    static const char *const NAMES[] = {"eV", "keV", "MeV", "GeV", "TeV"};
    static const double SIZES[] = {1e-9, 1e-6, 1e-3, 1, 1e3};
    for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++)
        if (gff_span_is(name, NAMES[i])) return SIZES[i];
    return 0;
}
