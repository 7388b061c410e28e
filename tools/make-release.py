#!/usr/bin/env python3
"""Builds this system's wheel, the source package and the program's archive in target/dist. It then installs each into
an empty place, and runs the main job with it. It needs Rust and Python, and installs the rest under target/."""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
DIST = TARGET / "dist"
IS_LINUX = sys.platform == "linux"
PROGRAM = "leapstream.exe" if sys.platform == "win32" else "leapstream"
# Zig links against this old glibc, that of manylinux2014, whichever the machine has.
GLIBC = "2.17"
# RngStreams' first value, scaled.
FIRST_WORD = 545508615
IN_PYTHON = "import leapstream; assert leapstream.generate(size=1, emit='f64')[0] == 0.12701112204657714"


def run(*command: str | Path, cwd: Path = ROOT) -> None:
    print("==", *command, flush=True)
    subprocess.run(command, cwd=cwd, check=True)


def environment(folder: Path, *packages: str | Path) -> Path:
    """Makes a virtual environment with these packages, and gives the folder of its programs."""
    venv.create(folder, with_pip=True)
    programs = folder / ("Scripts" if sys.platform == "win32" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *packages)
    return programs


def build() -> tuple[Path, Path, Path]:
    """The wheel, the source package and the archive."""
    shutil.rmtree(DIST, ignore_errors=True)
    tools = environment(TARGET / "release-tools", "maturin", *(["ziglang", "cargo-zigbuild"] if IS_LINUX else []))
    os.environ["PATH"] = f"{tools}{os.pathsep}{os.environ['PATH']}"
    manylinux = ["--zig", "--compatibility", "manylinux2014"] if IS_LINUX else []
    run(tools / "maturin", "build", "--release", "--locked", *manylinux, "--out", DIST)
    run(tools / "maturin", "sdist", "--out", DIST)
    [wheel], [source] = DIST.glob("*.whl"), DIST.glob("*.tar.gz")

    triple = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    command, target = ("zigbuild", f"{triple}.{GLIBC}") if IS_LINUX else ("build", triple)
    run("cargo", command, "--release", "--locked", "--target", target)
    version = tomllib.loads((ROOT / "Cargo.toml").read_text(encoding="utf-8"))["package"]["version"]
    name = f"leapstream-{version}-{platform.system()}-{platform.machine()}".lower()
    with tempfile.TemporaryDirectory() as staged:
        folder = Path(staged, name)
        shutil.copytree(ROOT / "docs", folder / "docs")
        for file in [TARGET / triple / "release" / PROGRAM, *ROOT.glob("*.md"), *ROOT.glob("LICENSE-*")]:
            shutil.copy(file, folder)
        shutil.copy(ROOT / "src/plot/font/LICENSE", folder / "LICENSE-FONT")
        shutil.copy(ROOT / "src/family/sobol/LICENSE", folder / "LICENSE-SOBOL")
        archive = shutil.make_archive(str(DIST / name), "zip" if sys.platform == "win32" else "gztar", staged, name)
    return wheel, source, Path(archive)


def main_job(program: Path, folder: Path) -> bytes:
    """The hash of its file."""
    run(program, "generate", "mrg32k3a", "--size", "4GiB", "-o", "mrg.bin", cwd=folder)
    with open(folder / "mrg.bin", "rb") as file:
        if int.from_bytes(file.read(4), "little") != FIRST_WORD:
            sys.exit(f"{program} wrote a wrong first word")
        digest = hashlib.file_digest(file, "sha256").digest()
    (folder / "mrg.bin").unlink()
    return digest


def main() -> None:
    # The source package is built with the dependencies that are here already.
    os.environ["CARGO_TARGET_DIR"] = str(TARGET)
    wheel, source, archive = build()
    with tempfile.TemporaryDirectory() as name:
        away = Path(name)
        shutil.unpack_archive(archive, away / "archive")
        programs = list(away.glob(f"archive/*/{PROGRAM}"))
        for place, package in [("wheel", wheel), ("source", source)]:
            installed = environment(away / place, package)
            run(installed / "python", "-c", IN_PYTHON, cwd=away)
            programs.append(installed / PROGRAM)
        if len(programs) != 3 or len({main_job(program, away) for program in programs}) != 1:
            sys.exit("the three do not write one file")
    print("each of these installs, and runs the main job:", wheel, source, archive, sep="\n  ")


if __name__ == "__main__":
    main()
