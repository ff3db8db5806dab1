#!/usr/bin/env python3
"""Builds the packages that carry the program: a wheel, and two tarballs for npm.

It needs Rust and Python 3.11, and npm for the tarballs. maturin is installed under target/.
The program is compiled once, for the wheel, and the tarballs take it from there.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
import zipfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
# A word of a wheel's platform tag, and npm's name for the same.
SYSTEMS = {"linux": "linux", "macosx": "darwin", "win": "win32"}
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def read_toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def install_maturin() -> Path:
    folder = ROOT / "target" / "maturin"
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    if shutil.which("pip", path=programs) is None:
        venv.create(folder, with_pip=True, clear=True)
    wanted = read_toml(HERE / "pyproject.toml")["build-system"]["requires"]
    pip = [str(programs / "python"), "-m", "pip", "--disable-pip-version-check"]
    subprocess.run([*pip, "install", "--quiet", *wanted], check=True)
    return programs / "maturin"


def build_wheel(scratch: Path, profile: str, target: str | None) -> Path:
    command = [str(install_maturin()), "build", "--profile", profile, "--out", str(scratch)]
    subprocess.run(command + (["--target", target] if target else []), cwd=HERE, check=True)
    return next(scratch.glob("*.whl"))


def npm_platform(wheel: Path) -> dict[str, list[str]]:
    """The fields of package.json that say where the program of `wheel` runs."""
    tag = wheel.stem.rsplit("-", 1)[1]
    system = next((name for word, name in SYSTEMS.items() if word in tag), None)
    processor = next((name for word, name in PROCESSORS.items() if tag.endswith(word)), None)
    if system is None or processor is None:
        sys.exit(f"error: npm's name for the platform {tag} is not known; the wheel is built")
    # A build for musl is static, and runs with any C library.
    needs_glibc = system == "linux" and "musl" not in tag
    return {"os": [system], "cpu": [processor]} | ({"libc": ["glibc"]} if needs_glibc else {})


def pack(npm: str, fields: dict[str, Any], programs: dict[str, bytes], out: Path) -> Path:
    """Makes the tarball of a package with these files in its `bin` folder."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "bin").mkdir()
        for name, content in programs.items():
            (folder / "bin" / name).write_bytes(content)
            (folder / "bin" / name).chmod(0o755)
        shutil.copy(ROOT / "LICENSE", folder)
        shutil.copy(HERE / "README.md", folder)
        (folder / "package.json").write_text(json.dumps(fields, indent=2) + "\n", encoding="utf-8")
        command = [npm, "pack", "--loglevel", "error", "--pack-destination", str(out)]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return out / f"{fields['name']}-{fields['version']}.tgz"


def build_tarballs(npm: str, wheel: Path, out: Path) -> list[Path]:
    crate = read_toml(ROOT / "Cargo.toml")["package"]
    common = {field: crate[field] for field in ("name", "version", "description", "license")}
    platform = npm_platform(wheel)
    name = f"{crate['name']}-{platform['os'][0]}-{platform['cpu'][0]}"
    with zipfile.ZipFile(wheel) as archive:
        scripts = [entry for entry in archive.namelist() if ".data/scripts/" in entry]
        programs = {Path(entry).name: archive.read(entry) for entry in scripts}
    launcher = {
        "bin": {crate["name"]: "bin/starheight.mjs"},
        "engines": {"node": ">=18"},
        # Only the platform that is built: npm would look for any other name in the public registry.
        "optionalDependencies": {name: crate["version"]},
    }
    return [
        pack(npm, common | launcher, {"starheight.mjs": (HERE / "launcher.mjs").read_bytes()}, out),
        pack(npm, common | platform | {"name": name, "preferUnplugged": True}, programs, out),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="where they go (default: dist)")
    parser.add_argument("--profile", default="release", help="cargo's profile (default: release)")
    parser.add_argument("--target", help="Rust's name of another platform to build for")
    arguments = parser.parse_args()
    if shutil.which("cargo") is None:
        sys.exit("error: cargo is not on the PATH; building the packages needs Rust")
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        wheel = Path(shutil.copy(build_wheel(Path(scratch), arguments.profile, arguments.target), out))
    print(wheel)
    if npm := shutil.which("npm"):
        print(*build_tarballs(npm, wheel, out), sep="\n")
    else:
        print("note: npm is not on the PATH, so only the wheel was built", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: {Path(error.cmd[0]).name} failed with status {error.returncode}")
    except OSError as error:
        sys.exit(f"error: {error}")
