"""Builds libgff.so into the wheel by the project's Makefile, and packs its sources into the sdist.

In a checkout the project is two folders up. In an sdist it is the folder `native`.
"""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

HERE = Path(__file__).resolve().parent
PROJECT = HERE / "native" if (HERE / "native").is_dir() else HERE.parents[1]
SAMPLES = "examples/jets/*.zst"
SOURCES = (
    "Makefile src/**/*.[ch] src/api/*.map lua/gff/**/*.lua man/*.md "
    f"scripts/embed-modules scripts/lua-to-c.c scripts/install-packages {SAMPLES}"
)


def build_library(folder: str) -> str:
    if not shutil.which("make"):
        raise SystemExit("gff: missing packages (by their Debian names): build-essential")
    library = f"{folder}/libgff.so"
    command = ["make", "-s", f"-j{len(os.sched_getaffinity(0))}", f"BUILD={folder}", library]
    environment = {"CFLAGS": "-O3"} | os.environ | {"MAKEFLAGS": ""}
    # The program loads libarchive late, which would hide it from auditwheel.
    environment["CPPFLAGS"] = os.environ.get("CPPFLAGS", "") + " -DGFF_LINK_LIBARCHIVE"
    command.append("GFF_LIBS=$(MODULE_LIBS) $(LUA_LIBS) $(call flags,--libs libarchive)")
    if subprocess.run(command, cwd=PROJECT, env=environment).returncode != 0:
        raise SystemExit("gff: its library could not be built, for the reason above")
    return os.path.realpath(library)


class Version(MetadataHookInterface):
    def update(self, metadata):
        source = (PROJECT / "lua/gff/init.lua").read_text(encoding="utf-8")
        metadata["version"] = re.search('version = "(.*?)"', source)[1]


class Native(BuildHookInterface):
    def initialize(self, version, build_data):
        files = build_data["force_include"]
        if self.target_name == "sdist":
            for path in (path for pattern in SOURCES.split() for path in PROJECT.glob(pattern)):
                files[str(path)] = f"native/{path.relative_to(PROJECT)}"
            return
        self.folder = tempfile.TemporaryDirectory()
        files[build_library(self.folder.name)] = "gff/lib/libgff.so"
        # The library looks for them under share/gff/jets, in the folders above it.
        files |= {str(path): f"gff/share/gff/jets/{path.name}" for path in PROJECT.glob(SAMPLES)}
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
