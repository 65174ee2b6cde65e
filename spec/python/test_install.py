"""pip, in new virtual environments away from the checkout. Libraries are built unoptimised."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from support import ROOT, run

pytestmark = pytest.mark.build

OURS = ("PYTHONPATH", "GFF_LIBRARY", "GFF_JETS", "MAKEFLAGS", "LDFLAGS")
CLEAN = {name: value for name, value in os.environ.items() if name not in OURS} | {"CFLAGS": "-O0"}
CLEAN["PYTHONDONTWRITEBYTECODE"] = "1"  # that of passing environments would pile up in build/
OUR_PACKAGES = f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})"
JOB = """import gff
low = gff.wef(kappa=2).extract(gff.sample(100), bins=20, range=(0, 1), shard="1/4")
print(low.evolve(4000, accuracy=0.1).mean("g"))"""


@pytest.fixture(scope="module", autouse=True)
def index(tmp_path_factory):
    """Every build fetches its tools, even where the tests' own packages are already here."""
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--retries", "1", "hatchling"]
    if subprocess.run(
        command, cwd=tmp_path_factory.mktemp("index"), capture_output=True
    ).returncode:
        pytest.skip("no package index can be reached")


def installed(folder, *requirement):
    """The Python of a new environment that has this."""
    run(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
    python = folder / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
    run(*pip, *requirement, env=CLEAN, cwd=folder)
    return python


def assert_main_job(python, before="", after=""):
    """The closed moment equations take the bundled gluons' mean pTD to 0.0609.

    A quarter of them give it within about 2%.
    """
    lines = run(python, "-c", f"{before}\n{JOB}\n{after}", env=CLEAN, cwd="/").splitlines()
    assert float(lines[0]) == pytest.approx(0.0609, rel=0.05)
    return lines[1:]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sdist")
    run(sys.executable, "-m", "build", "--sdist", "-o", folder, ROOT / "src/python", env=CLEAN)
    (path,) = folder.iterdir()
    return path


@pytest.fixture(scope="module")
def from_wheel(archive, tmp_path_factory):
    """To install a source archive, pip makes this same wheel of it."""
    folder = tmp_path_factory.mktemp("wheel")
    run(
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--no-cache-dir",
        archive,
        env=CLEAN,
        cwd=folder,
    )
    (wheel,) = folder.glob("gff-*-py3-none-manylinux*.whl")
    return installed(folder, wheel)


def test_the_wheel_of_the_source_archive_carries_its_libraries(from_wheel):
    maps = "\n".join(assert_main_job(from_wheel, after="print(open('/proc/self/maps').read())"))
    for library in ("gsl", "lua", "archive", "yaml"):
        paths = re.findall(rf"/\S*/lib{library}[^/\s]*$", maps, re.MULTILINE)
        assert paths and all("/gff.libs/" in path for path in paths)


def test_it_works_beside_other_copies_of_openmp_and_blas(from_wheel):
    neighbours = f"""if True:
        {OUR_PACKAGES}
        import numpy, scipy.linalg, sklearn.cluster
        points = numpy.random.default_rng(1).normal(size=(600, 3))
        def work():
            fit = sklearn.cluster.KMeans(3, n_init=1, random_state=1).fit(points)
            return round(fit.inertia_, 6), round(scipy.linalg.svdvals(points)[0], 9)
        first = work()"""
    assert assert_main_job(from_wheel, neighbours, "print(work() == first)") == ["True"]


def test_from_git(tmp_path):
    """From a repository of the files as they are now, committed or not."""
    origin = tmp_path / "origin"
    shutil.copytree(ROOT, origin, ignore=shutil.ignore_patterns("build", ".git", "spec"))
    commit = "git init -q && git add -A && git -c user.name=gff -c user.email= commit -qm gff"
    run("sh", "-c", commit, cwd=origin)
    python = installed(tmp_path, "--no-deps", f"git+{origin.as_uri()}#subdirectory=src/python")
    shutil.rmtree(origin)
    assert_main_job(python, OUR_PACKAGES)  # the wheel's test has pip fetch them


def test_a_build_that_lacks_a_library_names_its_package(archive, tmp_path):
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-cache-dir", archive]
    nothing = {"PKG_CONFIG_LIBDIR": str(tmp_path), "PKG_CONFIG_PATH": ""}
    done = subprocess.run(
        command, env=CLEAN | nothing, cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode != 0 and "libgsl-dev" in done.stdout + done.stderr
