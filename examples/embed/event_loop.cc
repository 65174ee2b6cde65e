// gff in a C++ event loop: FastJet finds the jets, and a Lua observable is measured on each.
//   c++ event_loop.cc $(pkg-config --cflags --libs gff) -lfastjet -o event_loop && ./event_loop
// The events are a toy. Put your generator in place of make_event.
#include <gff.h>

#include <fastjet/ClusterSequence.hh>

#include <cmath>
#include <cstdio>
#include <memory>
#include <random>
#include <stdexcept>
#include <vector>

using fastjet::PseudoJet;

// Two sprays of pions, back to back. Gluons make more of them, and softer ones.
static std::vector<PseudoJet> make_event(int parton, std::mt19937 &random)
{
    const int count = parton == 21 ? 30 : 15;
    std::exponential_distribution<double> pt(count / 250.0);
    std::normal_distribution<double> spread(0, 0.08);
    std::vector<PseudoJet> particles;
    for (int i = 0; i < 2 * count; i++) {
        const double y = spread(random), phi = spread(random) + (i < count ? 0 : M_PI);
        particles.push_back(fastjet::PtYPhiM(pt(random), y, phi, 0.14));
        particles.back().set_user_index(i % 3 == 0 ? 111 : i % 3 == 1 ? 211 : -211);
    }
    return particles;
}

// A jet's constituents as gff takes them, with the PDG id from the user index.
struct Constituents {
    std::vector<double> px, py, pz, e;
    std::vector<int> pdgid;

    explicit Constituents(const PseudoJet &jet)
    {
        for (const PseudoJet &particle : jet.constituents()) {
            px.push_back(particle.px());
            py.push_back(particle.py());
            pz.push_back(particle.pz());
            e.push_back(particle.E());
            pdgid.push_back(particle.user_index());
        }
    }

    gff_jet_arrays arrays() const
    {
        return {e.size(), px.data(), py.data(), pz.data(), e.data(), pdgid.data(), "pp"};
    }
};

static void check(const gff_runtime *runtime, gff_status status)
{
    std::fputs(gff_last_messages(runtime), stderr);
    if (status != GFF_OK) throw std::runtime_error(gff_last_error(runtime));
}

static void fill(gff_runtime *runtime, gff_filler *filler)
{
    const fastjet::JetDefinition antikt(fastjet::antikt_algorithm, 0.4);
    const int partons[] = {21, 1, -1, 21, 2, -2, 21, 3, -3, 21, 4, -4, 21, 5, -5};
    std::mt19937 random(1);
    for (int event = 0; event < 1500; event++) {
        const int parton = partons[event % 15];
        const fastjet::ClusterSequence sequence(make_event(parton, random), antikt);
        for (const PseudoJet &jet : sequence.inclusive_jets(100)) {
            const Constituents constituents(jet);
            const gff_jet_arrays arrays = constituents.arrays();
            double value;
            check(runtime, gff_filler_add(runtime, filler, &arrays, parton, 1, &value));
            if (event < 2) std::printf("event %d, pt %.1f GeV: %.4f\n", event, jet.pt(), value);
        }
    }
}

static void analyse(gff_runtime *runtime)
{
    const char *definition = R"(gff.observable{
        xhat = function(z, x1, x2) return z^2 * x1 + (1 - z)^2 * x2 end,
        weight = "charged",
    })";
    gff_observable *observable;
    gff_filler *filler;
    gff_set *low, *high;
    check(runtime, gff_observable_from_lua(runtime, definition, &observable));
    check(runtime, gff_filler_new(runtime, observable, 100, "bins = 50", &filler));
    fill(runtime, filler);
    check(runtime, gff_filler_set(runtime, filler, &low));
    check(runtime, gff_set_evolve(runtime, low, 1000, nullptr, &high));
    for (const char *parton : {"g", "singlet"}) {
        double before, after;
        check(runtime, gff_set_moment(runtime, low, parton, 1, &before));
        check(runtime, gff_set_moment(runtime, high, parton, 1, &after));
        std::printf("%s mean: %.4f at 100 GeV, %.4f at 1 TeV\n", parton, before, after);
    }
}

int main()
{
    const std::unique_ptr<gff_runtime, decltype(&gff_close)> runtime(gff_open(), gff_close);
    try {
        analyse(runtime.get());
    } catch (const std::exception &error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 1;
    }
}
