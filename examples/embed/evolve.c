/* gff from C: measure one jet, then evolve the bundled jets' distributions and read the result.
 *   cc evolve.c $(pkg-config --cflags --libs gff) -o evolve && ./evolve */
#include <gff.h>

#include <stdio.h>
#include <stdlib.h>

static gff_runtime *runtime;

static void check(gff_status status)
{
    fputs(gff_last_messages(runtime), stderr);
    if (status == GFF_OK) return;
    fprintf(stderr, "error: %s\n", gff_last_error(runtime));
    gff_close(runtime);
    exit(EXIT_FAILURE);
}

static void measure_one_jet(const gff_observable *observable)
{
    const double px[] = {50, 24, 16}, py[] = {0, 18, 0}, pz[] = {0, 0, 12}, e[] = {50, 30, 20};
    const int pdgid[] = {211, -211, 22};
    gff_jet_arrays jet = {.count = 3, .px = px, .py = py, .pz = pz, .e = e, .pdgid = pdgid};
    double value;
    check(gff_observable_measure(runtime, observable, &jet, &value));
    printf("one jet: %.4f\n", value);
}

static void print_mean(const gff_set *set)
{
    double mu, mean;
    check(gff_set_mu(runtime, set, &mu));
    check(gff_set_moment(runtime, set, "g", 1, &mean));
    printf("gluon mean at %g GeV: %.4f\n", mu, mean);
}

int main(int count, char **arguments)
{
    gff_observable *observable;
    gff_set *low, *high;
    runtime = gff_open();

    /* An observable file, a built-in or a formula. */
    const char *text = count > 1 ? arguments[1] : "z^2*x1 + (1-z)^2*x2";
    check(gff_observable_load(runtime, text, &observable));
    measure_one_jet(observable);

    check(gff_to_lua(runtime, observable, "obs"));
    check(gff_set_from_lua(runtime, "obs:extract(gff.sample(100))", &low));
    check(gff_set_evolve(runtime, low, 4000, NULL, &high));
    print_mean(low);
    print_mean(high);
    check(gff_set_save(runtime, high, "evolved.tsv"));

    gff_close(runtime);
    return EXIT_SUCCESS;
}
