"""The steps of python.lua. Those that are timed print their median in seconds."""

import statistics
import sys
import time

import awkward as ak
import numpy as np

import gff

NODES = gff.node_product(kappa=1)


def bundled():
    data = gff.sample(100).arrays()
    return data.particles[["px", "py", "pz", "E", "pdgid"]], data.parton


def timed(action, runs):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
    print(statistics.median(times))
    return result


def measure(threads):
    gff.configure(threads=int(threads))
    particles, _ = bundled()
    timed(lambda: NODES.measure(particles), 11)


def fastjet():
    """The package's array interface gives no whole trees, so each jet goes through its classes."""
    import fastjet

    particles, _ = bundled()
    definition = fastjet.JetDefinition(fastjet.ee_genkt_algorithm, np.pi, 0.0)

    def fold(jet):
        sequence = fastjet.ClusterSequence(jet, definition)
        first, second = fastjet.PseudoJet(), fastjet.PseudoJet()

        def value(node):
            if not node.has_parents(first, second):
                return 0.0
            a, b = fastjet.PseudoJet(first), fastjet.PseudoJet(second)
            z = a.E() / node.E()
            return z * value(a) + (1 - z) * value(b) + (4 * z * (1 - z)) ** 0.5

        return value(sequence.exclusive_jets(1)[0])

    def recluster():
        columns = (particles[name].tolist() for name in ("px", "py", "pz", "E"))
        return [fold(list(map(fastjet.PseudoJet, *jet))) for jet in zip(*columns)]

    assert np.allclose(timed(recluster, 1), NODES.measure(particles), rtol=1e-6)


def write(path, copies):
    """Parquet gets one row group for all, which is the hardest case."""
    particles, partons = bundled()
    particles = ak.zip(
        {name: ak.values_astype(particles[name], np.float32) for name in particles.fields}
    )
    if path.endswith(".parquet"):
        data = ak.Array({"particles": particles, "parton": partons})
        ak.to_parquet(ak.concatenate([data] * int(copies)), path)
        return
    import uproot

    with uproot.recreate(path) as file:
        tree = file.mktree("jets", {"particles": particles.type.content, "parton": "i4"})
        for _ in range(int(copies)):
            tree.extend({"particles": particles, "parton": partons})


def extract(path):
    NODES.extract(gff.jets(path, collection="particles", mu=100))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
