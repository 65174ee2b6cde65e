"""The next order, measured data and the search, through their Python forms."""

import signal

import hist
import numpy as np
import pytest

import gff
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::gff.Note")


def test_the_next_order_has_the_moments_of_its_reference():
    lines = (ROOT / "spec/reference/nlo/ptd.tsv").read_text().splitlines()
    pairs = (line.removeprefix("# moments ").split(" = ") for line in lines if "# moments" in line)
    given = {name: np.array(numbers.split(), float) for name, numbers in pairs}
    start = {"g": given["start g"], "quark": given["start quark"]}
    moments = gff.wef(2).evolve_moments(from_=100, to=4000, theory="nlo", **start)
    assert moments.g == pytest.approx(given["evolved g"], rel=1e-3)


@pytest.mark.filterwarnings("ignore:.*negative")
def test_bands_schemes_and_thresholds(low):
    centre, least, greatest = low.band(200, accuracy=1e-2).mean("g")
    assert least < centre == pytest.approx(low.evolve(200, accuracy=1e-2).mean("g"), rel=1e-3)
    assert centre < greatest
    assert (low.scheme, low.convert("msbar").scheme) == ("jet", "msbar")
    assert gff.coupling(alphas=0.118, thresholds={"c": 1.3, "b": 4.75}).thresholds.b == 4.75


@pytest.mark.filterwarnings("ignore:.*neither side has an error")
def test_unmixing_undoes_mixing(ptd, low):
    fractions = {"g": 0.2, "quark": 0.8}, {21: 0.7, "quark": 0.3}
    samples = [(low.mix(shares), shares) for shares in fractions]
    again = ptd.unmix(*samples, mu=100, replicas=0)
    assert again.probabilities("g") == pytest.approx(low.probabilities("g"), abs=1e-12)
    seen = low.mix(g=0.2, quark=0.8)
    assert gff.compare(seen, samples[0][0]).chi2 == pytest.approx(0, abs=1e-20)
    assert list(hist.Hist(seen).values()) == list(seen.probabilities())


def family(z, x1, x2, k):
    return z**k * x1 + (1 - z) ** k * x2


def test_a_search_over_a_function_is_that_over_its_formula(few, ptd):
    options = {"params": {"k": (0.3, 3)}, "candidates": 8}
    best = gff.search(jets=few, xhat="z^k*x1 + (1-z)^k*x2", **options)
    for xhat in (family, lambda z, x1, x2, params: family(z, x1, x2, params.k)):
        assert gff.search(jets=few, xhat=xhat, **options).params == best.params
    assert best.scan(over="k", points=3).scores.shape == (3,)
    difference, _ = gff.auc_difference(best.observable, ptd, few)
    assert difference == pytest.approx(gff.roc(best.observable, few).auc - gff.roc(ptd, few).auc)
    with pytest.raises(gff.Error, match="can be traced, but it uses the ufunc arcsinh"):
        gff.search(few, lambda z, x1, x2, k: np.arcsinh(k * z), **options)


@pytest.mark.filterwarnings("ignore::gff.GffWarning")
def test_ctrl_c_gives_the_best_so_far(few):
    reports = []

    def watch(stage, fraction):
        reports.append(stage)
        if len(reports) == 20:
            signal.raise_signal(signal.SIGINT)

    previous = gff.configure(progress=watch)
    try:
        best = gff.search(few, family, params={"k": (0.3, 3)}, candidates=100000)
    finally:
        gff.configure(**previous)
    assert best.interrupted and best.candidates < 100000
