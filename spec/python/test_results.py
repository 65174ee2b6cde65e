"""Results on their way out: to histogram libraries, to notebooks, and to other processes."""

import math
import multiprocessing
import pickle
import sys

import awkward as ak
import hist
import matplotlib
import mplhep
import nbclient
import nbformat
import numpy as np
import pytest
import uproot
from uhi.typing.plottable import PlottableHistogram

import gff
from support import ROOT, python, run


def test_hist_takes_a_partons_distribution(ptd, few):
    with pytest.warns(gff.GffWarning, match="outside the edges"):
        narrow = ptd.extract(few, edges=[0.05, 0.1, 0.2, 0.3])
    assert isinstance(narrow["g"], PlottableHistogram)
    made = hist.Hist(narrow["g"])
    assert list(made.axes[0].edges) == [0.05, 0.1, 0.2, 0.3] and made.axes[0].label == "pTD"
    assert list(made.values()) == list(narrow.probabilities("g"))
    assert made.variances() == pytest.approx(narrow.errors("g") ** 2)
    assert made.values(flow=True)[0] == narrow.underflow("g") > 0


def test_uproot_and_mplhep_take_it(low, tmp_path):
    matplotlib.use("agg")
    for one in (low, low.evolve(200, accuracy=1e-2)):
        with uproot.recreate(tmp_path / "out.root") as file:
            file["g"] = one["g"]
        with uproot.open(tmp_path / "out.root") as file:
            assert list(file["g"].values()) == list(one.probabilities("g"))
            assert list(file["g"].axis().edges()) == pytest.approx(one.edges())
        (drawn,) = mplhep.histplot(one["g"], flow="none")
        assert list(drawn.stairs.get_data().values) == list(one.probabilities("g"))


def test_plots(low, tmp_path, capfd):
    gff.plot(
        low, [low, {"label": "once more"}], {"x": [0, 1], "y": np.ones(2)}, file=tmp_path / "a.svg"
    )
    assert "once more" in (tmp_path / "a.svg").read_text()
    gff.plot(low)
    assert "pTD" in capfd.readouterr().out
    assert "image/svg" in low._repr_html_() and "image/svg" in gff.roc(low)._repr_html_()


def test_the_tutorial_runs_and_shows_its_pictures(tmp_path):
    notebook = nbformat.read(ROOT / "examples/python/tutorial.ipynb", 4)
    nbclient.execute(notebook, cwd=tmp_path)
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert sum("<img" in data.get("text/html", "") for data in shown) >= 2
    assert any("image/svg+xml" in data for data in shown)
    assert any("image/png" in data for data in shown)


def test_the_manuals_examples_run(tmp_path):
    blocks = (ROOT / "man/gff-python.md").read_text().split("```python\n")[1:]
    assert blocks
    run(sys.executable, "-c", "".join(block.split("```")[0] for block in blocks), cwd=tmp_path)


def observables():
    scale = 0.5
    yield gff.observable(lambda z, x1, x2: max(z * x1, (1 - z) * x2), tree="kt", name="mine")
    yield gff.subjet("track", "ptd", 0.05)
    yield (weighted := gff.wef(2, weight=lambda particle: scale * abs(particle.charge)))
    yield gff.subjet(weighted, "ptd", 0.05)
    with pytest.warns(gff.Note):
        called = gff.observable(
            lambda z, x1, x2: math.ldexp(z * x1 + (1 - z) * x2, 0), weight="charged"
        )
    yield called


def test_observables_and_sets_cross_to_a_new_process(few, tmp_path):
    sets = [one.extract(few, bins=10) for one in observables()]
    sent = [(one, one.observable) for one in sets]
    (tmp_path / "sent").write_bytes(pickle.dumps((sent, few.arrays())))
    code = """if True:
        import pickle, sys
        sent, jets = pickle.load(open(sys.argv[1], "rb"))
        for one, observable in sent:
            print(observable.name, one.mean("g"), observable.measure(jets).sum(),
                  one.observable.measure(jets).sum())"""
    expected = [
        f"{o.name} {one.mean('g')} {o.measure(few).sum()} {o.measure(few).sum()}" for one, o in sent
    ]
    assert python(code, tmp_path / "sent").splitlines() == expected


def test_a_forked_pool_evolves_after_its_parent_has(low):
    expected = low.evolve(200).mean("g")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(low.evolve, (200,)).get(300).mean("g") == expected


def test_the_dask_example_equals_a_single_run(ptd, few, tmp_path):
    arrays, paths = few.arrays(), [tmp_path / f"{i}.parquet" for i in range(4)]
    arrays = arrays[np.argsort(arrays.parton == 21)]  # so that files lack quarks or gluons
    for i, path in enumerate(paths):
        ak.to_parquet(arrays[100 * i : 100 * (i + 1)], path)
    run(
        sys.executable,
        ROOT / "examples/python/extract_on_dask.py",
        "ptd",
        *paths,
        "--mu",
        "100",
        "-o",
        tmp_path / "all.tsv",
    )
    merged, single = gff.load(tmp_path / "all.tsv"), ptd.extract(few, range=(0, 1))
    for parton in ("g", "u", "bbar"):
        assert merged.probabilities(parton) == pytest.approx(
            single.probabilities(parton), abs=1e-14
        )
        assert merged.errors(parton) == pytest.approx(single.errors(parton), abs=1e-14)
