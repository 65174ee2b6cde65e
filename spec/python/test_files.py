"""ROOT, Parquet and HDF5 files, against plain sums and the fastjet package."""

import io
import subprocess
import sys

import awkward as ak
import fastjet
import h5py
import hdf5plugin  # noqa: F401
import numpy as np
import pytest
import uproot
import vector

import gff
import gff._convert
from support import PROGRAM, run, toy_particles, weighted_fraction

TOYS = toy_particles(500)[["px", "py", "pz", "E", "charge"]]
LABELS = np.resize(np.int32([21, 1, 2]), len(TOYS))
EXPECTED = weighted_fraction(TOYS.E, 0.5, TOYS.charge)
CHARGE = gff.wef(0.5, weight="charge")
FINDING = {"algorithm": "antikt", "radius": 0.4, "metric": "pp", "min_pt": 20}


def write_parquet(path):
    ak.to_parquet(
        ak.Array({f"c_{name}": TOYS[name] for name in TOYS.fields} | {"id": LABELS}), path
    )
    return {"collection": "c", "columns": {"parton": "id"}}


def write_nested_parquet(path):
    ak.to_parquet(ak.Array({"particles": TOYS, "parton": LABELS}), path, row_group_size=99)
    return {}


def write_tree(path):
    with uproot.recreate(path) as file:
        data = {"c": TOYS, "id": LABELS}
        file.mktree("other", {"x": "f8"})
        file.mktree("jets", {"c": TOYS.type.content, "id": "i4"}).extend(data)
    return {
        "tree": "jets",
        "columns": {name: f"c_{name}" for name in TOYS.fields} | {"parton": "id"},
    }


def write_rntuple(path):
    with uproot.recreate(path) as file:
        file.mkrntuple("jets", {"particles": TOYS, "parton": LABELS})
    return {}


def padded(name):
    return ak.to_numpy(ak.fill_none(ak.pad_none(TOYS[name], 30, clip=True), 0))


def write_features(path):
    with h5py.File(path, "w") as file:
        file["X"], file["y"] = np.stack([padded(name) for name in TOYS.fields], -1), LABELS
    return {"columns": {name: f"X[{i}]" for i, name in enumerate(TOYS.fields)} | {"parton": "y"}}


def write_compound(path):
    with h5py.File(path, "w", userblock_size=1024) as file:
        file["flow"] = np.rec.fromarrays([padded(name) for name in TOYS.fields], names=TOYS.fields)
        file["parton"] = LABELS
    return {"collection": "flow"}


def converted(path, *arguments, flags=()):
    """The table that `python -m gff convert PATH | gff measure ... -` prints."""
    text = run(sys.executable, "-m", "gff", "convert", path, *flags)
    return run(PROGRAM, "measure", *arguments, input=text)


def last_column(table):
    return [float(line.split()[-1]) for line in table.splitlines()[1:]]


@pytest.mark.parametrize(
    "write",
    [
        write_parquet,
        write_nested_parquet,
        write_tree,
        write_rntuple,
        write_features,
        write_compound,
    ],
)
def test_a_layout_of_ones_own(write, tmp_path, monkeypatch):
    monkeypatch.setattr(gff._formats, "_CHUNK_BYTES", 50000)
    path = tmp_path / "no extension"
    options = write(path)
    jets = gff.jets([path, path], **options)
    assert CHARGE.measure(jets) == pytest.approx(np.tile(EXPECTED, 2), abs=1e-12)
    assert list(jets.arrays().parton[:500]) == list(LABELS)
    text = io.StringIO()
    file = gff._layouts.ColumnarFile(path, **options)
    gff._convert.convert(file, text)
    (tmp_path / "table").write_text(text.getvalue())
    assert list(CHARGE.measure(tmp_path / "table")) == list(CHARGE.measure(jets)[:500])


def test_an_unknown_layout_is_an_error_that_lists_the_columns(tmp_path):
    write_parquet(path := tmp_path / "jets.parquet")
    with pytest.raises(gff.Error, match="holds: c_px, c_py, c_pz, c_E, c_charge, id"):
        gff.jets(path)
    with pytest.raises(gff.Error, match="no column c_pzz"):
        gff.jets(path, columns={"px": "c_px", "py": "c_py", "pz": "c_pzz"})
    write_tree(path)
    with pytest.raises(gff.Error, match="it has other, jets"):
        gff.jets(path)


def test_a_files_charge_wins_over_its_ids_beside_a_status(tmp_path):
    fields = {"px": [[3.0, 6.0]], "py": [[0, 0]], "pz": [[4, 8]], "E": [[5, 10]]}
    fields |= {"pdgid": [[211, 1]], "charge": [[1, 0]], "status": [[1, 1]]}
    ak.to_parquet(ak.Array(fields), path := tmp_path / "cms.parquet")
    with pytest.warns(gff.GffWarning, match="no label"):
        assert CHARGE.measure(gff.jets(path, **FINDING | {"min_pt": 1})) == pytest.approx([3**-0.5])


def test_a_weight_that_goes_unused_gives_a_note(tmp_path):
    data = ak.Array({"particles": TOYS, "genWeight": np.full(len(TOYS), 2.0)})
    ak.to_parquet(data, path := tmp_path / "jets.parquet")
    for source in (data, path):
        with pytest.warns(gff.Note, match="not using genWeight"):
            gff.jets(source)
        assert next(iter(gff.jets(source, columns={"weight": "genWeight"}))).weight == 2


@pytest.mark.parametrize("write", [write_parquet, write_tree, write_features])
def test_a_cut_off_file_is_an_error(write, tmp_path):
    options = write(path := tmp_path / "cut")
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(gff.Error, match="cut off"):
        CHARGE.measure(gff.jets(path, **options))


def test_the_program_names_the_converter_and_reads_its_pipe(tmp_path):
    write_parquet(path := tmp_path / "jets.parquet")
    refusal = subprocess.run([PROGRAM, "measure", "ptd", path], capture_output=True, text=True)
    assert "python -m gff convert" in refusal.stderr
    table = converted(
        path, "jet_charge", "-", flags=["--collection", "c", "--columns", "parton=id"]
    )
    assert last_column(table) == pytest.approx(EXPECTED, abs=1e-5)


def assert_fastjet_agrees(path, particles):
    """The same jets, in the same order, with the same values; directly and through the pipe."""
    particles = ak.values_astype(particles, np.float64)
    particles = vector.zip({name: particles[name] for name in particles.fields})
    flat = vector.zip({name: getattr(particles, name) for name in ("px", "py", "pz", "E")})
    sequence = fastjet.ClusterSequence(flat, fastjet.JetDefinition(fastjet.antikt_algorithm, 0.4))
    order = ak.argsort(-vector.awk(sequence.inclusive_jets(20)).pt)
    places = sequence.constituent_index(20)[order]
    members = ak.unflatten(
        ak.flatten(particles[ak.flatten(places, axis=2)]), ak.ravel(ak.num(places, 2))
    )
    has_charges = "q" in particles.fields
    expected = weighted_fraction(members.pt, 0.5, members.q if has_charges else 1)
    assert len(expected) > 5

    jets = gff.jets(path, **FINDING).load()
    found = jets.arrays().particles
    assert ak.num(found).tolist() == ak.num(members).tolist()
    assert list(ak.sum(found.E, axis=1)) == pytest.approx(
        list(ak.sum(members.E, axis=1)), rel=1e-12
    )
    name = "jet_charge" if has_charges else "wef(0.5)"
    assert gff.observable(name).measure(jets) == pytest.approx(expected, abs=1e-10)
    assert last_column(converted(path, name, "-", "--min-pt", "20")) == pytest.approx(
        expected, abs=1e-4
    )
    return jets


@pytest.mark.filterwarnings("ignore:.*hard process can be told in 1 event")  # it has leptons there
def test_delphes(real_file):
    path = real_file("events_delphes_example.root")
    names = {
        "px": "Px",
        "py": "Py",
        "pz": "Pz",
        "E": "E",
        "q": "Charge",
        "id": "PID",
        "s": "Status",
    }
    with uproot.open(path) as file:
        every = ak.zip(
            {key: file["Delphes"][f"Particle.{name}"].array() for key, name in names.items()}
        )
        weight = file["Delphes"]["Event.Weight"].array()[0, 0]
    visible = (abs(every.id) != 12) & (abs(every.id) != 14) & (abs(every.id) != 16)
    jets = assert_fastjet_agrees(path, every[(every.s == 1) & visible]).arrays()
    assert jets.weight[0] == weight
    assert set(jets.parton.tolist()) > {0, 21}
    assert sum(len(event.particles) for event in gff.events(path)) == 6059
    assert len(next(iter(gff.events(path, collection="ParticleFlowCandidate"))).particles) == 322


def test_pfnano(real_file):
    path = real_file("pfnano_skim.root")
    names = {"pt": "pt", "eta": "eta", "phi": "phi", "mass": "mass", "q": "charge"}
    with uproot.open(path) as file:
        fields = {key: file["Events"][f"PFCands_{name}"].array() for key, name in names.items()}
    assert_fastjet_agrees(path, ak.zip(fields | {"mass": np.maximum(fields["mass"], 0)}))
    ids = {abs(one.pdgid) for event in gff.events(path) for one in event.particles}
    assert ids == {11, 13, 22, 130, 211}


def test_lhc_olympics(real_file):
    with h5py.File(real_file("events_anomalydetection_tiny.h5")) as file:
        triples = file["df/block0_values"][:, :2100].reshape(-1, 700, 3)
    pt, eta, phi = (ak.from_regular(ak.Array(triples[..., i].copy())) for i in range(3))
    particles = ak.zip({"pt": pt, "eta": eta, "phi": phi, "mass": 0 * pt})[pt > 0]
    assert_fastjet_agrees(real_file("events_anomalydetection_tiny.h5"), particles)


def test_jetclass(real_file):
    path = real_file("JetClassII_example.parquet")
    data = ak.from_parquet(path)
    pt = np.hypot(*(ak.values_astype(data[name], np.float64) for name in ("part_px", "part_py")))
    expected = weighted_fraction(pt, 0.5, data.part_charge)
    assert CHARGE.measure(path) == pytest.approx(expected, abs=1e-12)
    photons = gff.wef(1, weight="photon").measure(path)
    assert photons == pytest.approx(weighted_fraction(pt, 1, data.part_isPhoton), abs=1e-12)
    assert last_column(converted(path, "jet_charge", "-")) == pytest.approx(expected, abs=1e-5)
