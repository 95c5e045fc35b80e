"""Builds the wheel, for pip (PEP 517) or as `python build_backend.py DIR [VERSION [FILE...]]`.

It needs Go and a C compiler, and no Python package. Further files go into the wheel as licences.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import platform
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent / "qprep"
CHECKOUT = PACKAGE.parent.parent


def _git(*arguments: str) -> str:
    try:
        return subprocess.run(
            ["git", *arguments], cwd=CHECKOUT, env={**os.environ, "TZ": "UTC"}, capture_output=True, text=True
        ).stdout.strip()
    except FileNotFoundError:
        return ""


def _source_version() -> str:
    """Return a version that grows from commit to commit: the last tag, then the time and hash of the commit."""
    if (CHECKOUT / "PKG-INFO").exists():
        return re.findall(r"^Version: (.*)$", (CHECKOUT / "PKG-INFO").read_text(), re.MULTILINE)[0] or "0"
    if not (CHECKOUT / ".git").exists():
        return "0.dev0"
    commit = _git("log", "-1", "--date=format-local:%Y%m%d%H%M%S", "--format=%cd+g%h") or "0"
    tag = re.fullmatch(r"v([\d.]+)-(\d+)-g\w+", _git("describe", "--tags", "--long", "--match=v[0-9]*"))
    if tag is None:
        return f"0.dev{commit}"
    return tag[1] if tag[2] == "0" else f"{tag[1]}.post{commit}"


def _metadata(version: str) -> bytes:
    return (
        f"Metadata-Version: 2.1\nName: qprep\nVersion: {version}\nRequires-Python: >=3.9\n"
        "Summary: Solver and preprocessor for quantified Boolean formulas\n"
    ).encode()


def _library(version: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch) / "library"
        link = f"-s -w -X qprep/internal/base/version.release={version}"
        if sys.platform == "linux":
            link += f""" "-extldflags='-Wl,--version-script={CHECKOUT}/capi/exports.map'" """
        elif sys.platform == "darwin":
            link += " -extldflags=-Wl,-exported_symbol,_qprep_*"
        flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", f"-ldflags={link}"]
        try:
            subprocess.run(
                ["go", "build", *flags, "-o", str(library), "./capi"],
                cwd=CHECKOUT,
                env={**os.environ, "CGO_ENABLED": "1"},
                check=True,
            )
        except FileNotFoundError:
            sys.exit("qprep: building from source needs Go and a C compiler; a released wheel needs neither")
        return library.read_bytes()


def _platform(library: bytes) -> str:
    """Return the tag of the oldest systems that have all that the library asks of them."""
    glibc = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    if glibc:
        return f"manylinux_2_{max(17, *glibc)}_{platform.machine()}"
    if sys.platform == "darwin":
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


def _wheel(directory: str, version: str, licences: Sequence[str]) -> str:
    library = _library(version)
    tag, info = f"py3-none-{_platform(library)}", f"qprep-{version}.dist-info"
    files = {f"qprep/{path.name}": path.read_bytes() for path in sorted(PACKAGE.glob("*py*")) if path.is_file()}
    files["qprep/libqprep.dll" if os.name == "nt" else "qprep/libqprep.so"] = library
    files["qprep/_version.py"] = f'__version__ = "{version}"\n'.encode()
    files.update({f"{info}/licenses/{Path(path).name}": Path(path).read_bytes() for path in licences})
    files[f"{info}/METADATA"] = _metadata(version)
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: qprep\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = ""
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(content)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = f"qprep-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(directory) / wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Write the wheel, and return its name."""
    return _wheel(wheel_directory, _source_version(), [])


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Write an archive of what build_wheel reads, and return its name."""
    version = _source_version()
    top = f"qprep-{version}"
    with tarfile.open(Path(sdist_directory) / f"{top}.tar.gz", "w:gz") as archive:
        for pattern in [
            "go.*",
            "pyproject.toml",
            "**/*.go",
            "capi/*.h",
            "capi/*.map",
            "python/*.py",
            "python/qprep/*py*",
        ]:
            for path in sorted(filter(Path.is_file, CHECKOUT.glob(pattern))):
                archive.add(path, f"{top}/{path.relative_to(CHECKOUT).as_posix()}")
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(_metadata(version))
        archive.addfile(entry, io.BytesIO(_metadata(version)))
    return f"{top}.tar.gz"


def _version(release: str) -> str:
    """Return the name of a release in a form that pip accepts."""
    if re.fullmatch(r"v?\d+(\.\d+)*", release):
        return release.lstrip("v")
    return "0+" + ".".join(re.findall(r"[a-z0-9]+", release.lower()))


if __name__ == "__main__":
    print(_wheel(sys.argv[1], _version(sys.argv[2]) if sys.argv[2:] else _source_version(), sys.argv[3:]))
