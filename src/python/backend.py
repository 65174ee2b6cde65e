"""Hatchling's build, after which auditwheel copies in the libraries that libgff.so needs."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from hatchling import build
from hatchling.build import build_sdist

__all__ = ["build_sdist", "build_wheel"]


def build_wheel(wheel_directory, config_settings=None, metadata_directory=None):
    with tempfile.TemporaryDirectory() as bare, tempfile.TemporaryDirectory() as whole:
        wheel = Path(bare, build.build_wheel(bare, config_settings))
        repair = [sys.executable, "-m", "auditwheel", "repair", "--plat", "auto", "-w", whole]
        subprocess.run([*repair, wheel], check=True)
        (wheel,) = Path(whole).iterdir()
        shutil.move(wheel, Path(wheel_directory, wheel.name))
        return wheel.name
