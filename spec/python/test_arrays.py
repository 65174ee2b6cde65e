"""Jets from Awkward and NumPy arrays, against plain sums."""

import tracemalloc

import awkward as ak
import numpy as np
import pytest
import vector

import gff
from support import toy_particles, weighted_fraction

TOYS = toy_particles(3000)
CARTESIAN = TOYS[["px", "py", "pz", "E", "pdgid"]]
CHARGE = gff.wef(0.5, weight="charge")


def assert_measures(jets, particles=TOYS, hardness="E", rel=1e-12):
    expected = weighted_fraction(particles[hardness], 0.5, particles.charge)
    assert CHARGE.measure(jets) == pytest.approx(expected, rel=rel, abs=rel)


def renamed(**names):
    return ak.zip({new: TOYS[old] for new, old in names.items()})


def padded(names, width=32):
    columns = [ak.fill_none(ak.pad_none(TOYS[name], width, clip=True), 0) for name in names]
    return np.stack([ak.to_numpy(column) for column in columns], axis=-1)


@pytest.mark.parametrize(
    "particles",
    [
        TOYS,
        CARTESIAN,
        TOYS[["pt", "eta", "phi", "mass", "charge"]],
        TOYS[["pt", "eta", "phi", "E", "charge"]],
        renamed(x="px", y="py", z="pz", t="E", pdgId="pdgid"),
        renamed(px="px", py="py", pz="pz", M="mass", PID="pdgid"),
        renamed(rho="pt", phi="phi", z="pz", tau="mass", charge="charge"),
        renamed(pt="pt", phi="phi", eta="eta", energy="E", charge="charge", x="E", y="E", z="E"),
        ak.with_field(TOYS[["pt", "phi", "mass", "charge"]], np.arctan2(TOYS.pt, TOYS.pz), "theta"),
        ak.with_field(TOYS[["pt", "phi", "mass", "charge"]], np.arctanh(TOYS.pz / TOYS.E), "y"),
        vector.zip({name: TOYS[name] for name in ("pt", "eta", "phi", "mass", "charge")}),
        ak.Array({name: TOYS[name] for name in CARTESIAN.fields}),
        {name: TOYS[name] for name in CARTESIAN.fields},
    ],
)
def test_every_form_of_a_momentum(particles):
    assert_measures(gff.jets(particles, metric="ee"))
    assert_measures(gff.jets(particles, metric="pp"), hardness="pt")


def test_the_tree_is_that_of_plain_lists():
    nodes = gff.node_product(1, tree="kt")
    expected = nodes.measure(CARTESIAN[:50].tolist())
    assert list(nodes.measure(CARTESIAN[:50])) == list(expected)
    hadronic = gff.jets(TOYS[["pt", "eta", "phi", "mass"]][:50], metric="ee")
    assert nodes.measure(hadronic) == pytest.approx(expected, rel=1e-10)


def test_single_precision_and_small_integers():
    single = ak.values_astype(CARTESIAN, np.float32)
    assert_measures(
        ak.with_field(single, ak.values_astype(TOYS.pdgid, np.int16), "pdgid"), rel=1e-6
    )


@pytest.mark.parametrize(
    "choose",
    [
        lambda jets: jets[100:200],
        lambda jets: jets[::-3],
        lambda jets: jets[[5, 5, 2]],
        lambda jets: jets[:, :3],
        lambda jets: jets[ak.num(jets) > 10],
        lambda jets: jets[ak.mean(jets.E, axis=1) <= jets.E],
        lambda jets: ak.concatenate([jets[:5], jets[9:20]]),
    ],
)
def test_slices(choose):
    assert_measures(choose(CARTESIAN), choose(TOYS))


def test_missing_particles_are_left_out():
    hard = ak.mean(TOYS.E, axis=1) <= TOYS.E
    assert_measures(CARTESIAN.mask[hard], TOYS[hard])
    assert_measures(ak.pad_none(CARTESIAN, 40, clip=True))


def test_empty_and_missing_jets_keep_their_places(ptd):
    expected = weighted_fraction(TOYS.E[:3], 2)
    expected[1] = np.nan
    wanted = np.array([True, False, True])
    for jets in (ak.mask(CARTESIAN[:3], wanted), CARTESIAN[:3][(TOYS.E[:3] > 0) & wanted]):
        with pytest.warns(gff.GffWarning, match="left out 1 jet.*entry 1"):
            assert ptd.measure(gff.jets(jets).load()) == pytest.approx(expected, nan_ok=True)
    assert ptd.measure(CARTESIAN[:0]).shape == ptd.measure(np.zeros((0, 5, 4))).shape == (0,)


def test_padded_arrays():
    array = padded(CARTESIAN.fields)
    assert_measures(array)
    assert_measures(np.asfortranarray(array))
    assert_measures(array.astype(">f8")[::-1], TOYS[::-1])
    assert_measures(
        np.ma.masked_where(np.repeat(array[..., 3:4] == 0, 5, -1), array + (array[..., 3:4] == 0))
    )
    assert_measures([jet[jet[:, 3] > 0] for jet in array])
    assert_measures(array[0], TOYS[:1])
    assert_measures(np.rec.fromarrays(np.moveaxis(array, -1, 0), names=CARTESIAN.fields))
    hadronic = padded(["pt", "eta", "mass", "phi", "charge"])
    hadronic[hadronic[..., 0] == 0, 1] = -999
    assert_measures(gff.jets(hadronic, columns="pt eta _ phi charge", metric="pp"), hardness="pt")


def test_arrays_are_not_copied(ptd):
    array = np.ones((4000, 100, 4), np.float32) * np.float32([1, 0, 0, 1])
    records = toy_particles(20000)[1:]
    tracemalloc.start()
    gff.jets(array), gff.jets(records)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < min(array.nbytes, records.nbytes) / 4


def test_labels_and_weights(ptd):
    values, weights = weighted_fraction(TOYS.E, 2), np.linspace(0.5, 2, len(TOYS))
    is_gluon = np.arange(len(TOYS)) % 3 == 0
    expected = np.average(values[is_gluon], weights=weights[is_gluon])
    for labels in (np.where(is_gluon, "g", "quark"), ak.Array(np.where(is_gluon, 21, 81))):
        jets = gff.jets(CARTESIAN, parton=labels, weight=weights, mu=100)
        assert ptd.extract(jets).mean("g") == pytest.approx(expected, rel=1e-12)
    again = gff.jets(jets.arrays(), mu=100)
    assert ptd.extract(again).mean("g") == pytest.approx(expected, rel=1e-12)
    assert_measures(again)


def test_units_and_cuts_are_those_of_files():
    in_mev = ak.zip({name: 1000 * TOYS[name] for name in ("px", "py", "pz", "E")})
    kept = gff.jets(in_mev, units="MeV", min_energy=300).arrays()
    energies = ak.to_numpy(ak.sum(TOYS.E, axis=1))
    assert ak.to_numpy(ak.sum(kept.particles.E, axis=1)) == pytest.approx(energies[energies >= 300])


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        (renamed(a="px", b="py"), {}, "among the fields a, b"),
        ({"px": TOYS.px, "py": TOYS.py[:, 1:], "pz": TOYS.pz}, {}, "different numbers"),
        (CARTESIAN, {"parton": [21, 1]}, "3000 entries, but 2"),
        (CARTESIAN[:2], {"parton": [21, 211]}, "entry 1: a parton must be"),
        (CARTESIAN[:2], {"parton": ["g", "gloun"]}, "gloun"),
        (CARTESIAN[:2], {"parton": np.array([True, False])}, "PDG ids or names"),
        (CARTESIAN[:2], {"weight": [1, np.nan]}, "entry 1: the weight"),
        (np.ones((2, 3, 3)), {}, "name each with the option columns"),
        (np.ones((2, 3, 4)), {"columns": "px py pz En"}, "cannot use En"),
        (np.array([[[1, 0, 0, 1], [1, np.nan, 0, 1]]]), {}, "entry 0, particle 1: .*NaN"),
        (np.array([[[1, 0, 0, -1]]]), {}, "negative"),
        (np.array([[[1, 0, 0, 1, 0.5]]]), {}, "not a PDG id"),
        (np.array([[[-1, 0, 0]]]), {"columns": "pt eta phi", "metric": "pp"}, "pt is negative"),
    ],
)
def test_bad_arrays_are_refused(ptd, source, options, words):
    with pytest.raises(gff.Error, match=words):
        ptd.measure(gff.jets(source, **options))


def test_bad_jets_can_be_skipped_and_swapped_columns_are_noticed(ptd):
    with pytest.warns(gff.GffWarning, match="skipped 1 jet"):
        assert list(
            ptd.measure(gff.jets(np.array([[[1, 0, 0, -1]], [[1, 0, 0, 1]]]), skip_bad=True))
        ) == [1]
    with pytest.warns(gff.GffWarning, match="right order"):
        ptd.measure(padded(["E", "px", "py", "pz"]))
    for array in (
        padded(["pt", "eta", "phi", "E"]),
        abs(padded(["pt", "eta", "phi", "pdgid"]))[:1],
    ):
        with pytest.warns(gff.GffWarning) as caught:
            ptd.measure(array)
        assert any("looks like pt, eta and phi" in str(one.message) for one in caught)
