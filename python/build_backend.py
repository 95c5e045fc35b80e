"""Builds the wheel, for pip (PEP 517) or as `python build_backend.py DIR [VERSION [FILE...]]`.

It needs Go and a C compiler, and no Python package. Further files go into the wheel as licences.
"""

from __future__ import annotations

import base64
import email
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

# Python sets SA_ONSTACK on its signal handlers from 3.10 on. The Go runtime crashes without it.
REQUIRES_PYTHON = ">=3.10"

# What a source distribution needs to build the wheel.
SOURCE_PATTERNS = [
    "go.*",
    "pyproject.toml",
    "**/*.go",
    "capi/*.h",
    "capi/*.map",
    "python/*.py",
    "python/qprep/*py*",
]

# The labels of pre-releases that PEP 440 knows, with their normal forms.
PRE_RELEASE_LABELS = {
    "a": "a",
    "alpha": "a",
    "b": "b",
    "beta": "b",
    "c": "rc",
    "rc": "rc",
    "pre": "rc",
    "preview": "rc",
    "dev": ".dev",
}


def _local_part(text: str) -> str:
    """Return any text as a local version label of PEP 440, with its plus sign."""
    parts = re.findall(r"[a-z0-9]+", text)
    normal = [str(int(part)) if part.isdigit() else part for part in parts]
    return "+" + ".".join(normal) if normal else ""


def version_of_tag(tag: str) -> str:
    """Return the name of a release as a version of PEP 440: v1.1.0-rc1 becomes 1.1.0rc1."""
    parts = re.fullmatch(r"v?(\d+(?:\.\d+)*)(-[^+]*|[._]?[a-z]+\d*)?(\+.*)?", tag.lower())
    is_commit_hash = re.fullmatch(r"[0-9a-f]{7,}", tag) is not None and not tag.isdigit()
    if parts is None or is_commit_hash:
        return "0" + _local_part(tag.lower())
    numbers, suffix, build = parts.groups(default="")
    release = ".".join(str(int(number)) for number in numbers.split("."))
    if not suffix:
        return release + _local_part(build)
    pre_release = re.fullmatch(r"[-._]?([a-z]+)[-._]?(\d*)", suffix)
    if pre_release and pre_release[1] in PRE_RELEASE_LABELS:
        label = PRE_RELEASE_LABELS[pre_release[1]]
        return f"{release}{label}{int(pre_release[2] or 0)}{_local_part(build)}"
    # In semantic versioning every other suffix marks a pre-release too.
    return f"{release}.dev0{_local_part(suffix + build)}"


def version_after_tag(tag: str, commit: str) -> str:
    """Return the version of a later commit. commit is its time and hash, as in "20240131+gabc"."""
    public = version_of_tag(tag).partition("+")[0]
    release, is_development, _ = public.partition(".dev")
    return f"{release}.dev{commit}" if is_development else f"{release}.post{commit}"


def _git(*arguments: str) -> str:
    """Return what git prints, or nothing if git is missing or fails."""
    try:
        return subprocess.run(
            ["git", *arguments],
            cwd=CHECKOUT,
            env={**os.environ, "TZ": "UTC"},
            capture_output=True,
            text=True,
        ).stdout.strip()
    except FileNotFoundError:
        return ""


def _source_version() -> str:
    """Return a version that grows from commit to commit."""
    sdist_metadata = CHECKOUT / "PKG-INFO"
    if sdist_metadata.exists():
        return str(email.message_from_bytes(sdist_metadata.read_bytes())["Version"])
    if not (CHECKOUT / ".git").exists():
        return "0.dev0"
    commit = _git("log", "-1", "--date=format-local:%Y%m%d%H%M%S", "--format=%cd+g%h") or "0"
    description = _git("describe", "--tags", "--long", "--match=v[0-9]*")
    if not description:
        return f"0.dev{commit}"
    tag, commits_since, _ = description.rsplit("-", 2)
    return version_of_tag(tag) if commits_since == "0" else version_after_tag(tag, commit)


def _metadata(version: str) -> bytes:
    """Return the core metadata. A source distribution needs at least version 2.2 of the format."""
    return (
        "Metadata-Version: 2.2\n"
        "Name: qprep\n"
        f"Version: {version}\n"
        f"Requires-Python: {REQUIRES_PYTHON}\n"
        "Summary: Solver and preprocessor for quantified Boolean formulas\n"
    ).encode()


def _build_library(version: str) -> bytes:
    """Compile the C library, and return the content of the shared object."""
    link = f"-s -w -X qprep/internal/base/version.release={version}"
    if sys.platform == "linux":
        link += f""" "-extldflags='-Wl,--version-script={CHECKOUT}/capi/exports.map'" """
    elif sys.platform == "darwin":
        link += " -extldflags=-Wl,-exported_symbol,_qprep_*"
    flags = ["-buildmode=c-shared", "-buildvcs=false", "-trimpath", f"-ldflags={link}"]
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch) / "library"
        try:
            subprocess.run(
                ["go", "build", *flags, "-o", str(library), "./capi"],
                cwd=CHECKOUT,
                env={**os.environ, "CGO_ENABLED": "1"},
                check=True,
            )
        except FileNotFoundError:
            sys.exit("qprep: a build needs Go and a C compiler; a released wheel needs neither")
        return library.read_bytes()


def _platform_tag(library: bytes) -> str:
    """Return the wheel's tag for the oldest systems on which the library runs."""
    glibc_minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    if glibc_minors:
        return f"manylinux_2_{max(17, *glibc_minors)}_{platform.machine()}"
    if sys.platform == "darwin":
        major = platform.mac_ver()[0].split(".")[0]
        return f"macosx_{major}_0_{platform.machine()}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


def _record(files: dict[str, bytes], record_name: str) -> bytes:
    """Return a wheel's RECORD file, which lists the hash and size of every other file."""
    lines = []
    for name, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        lines.append(f"{name},sha256={digest},{len(content)}\n")
    lines.append(f"{record_name},,\n")
    return "".join(lines).encode()


def _write_wheel(directory: str, version: str, licences: Sequence[str]) -> str:
    """Write the wheel, and return its name."""
    library = _build_library(version)
    tag = f"py3-none-{_platform_tag(library)}"
    info = f"qprep-{version}.dist-info"

    sources = [path for path in sorted(PACKAGE.glob("*py*")) if path.is_file()]
    files = {f"qprep/{path.name}": path.read_bytes() for path in sources}
    files["qprep/libqprep.dll" if os.name == "nt" else "qprep/libqprep.so"] = library
    files["qprep/_version.py"] = f'__version__ = "{version}"\n'.encode()
    for licence in map(Path, licences):
        files[f"{info}/licenses/{licence.name}"] = licence.read_bytes()
    files[f"{info}/METADATA"] = _metadata(version)
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: qprep\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    )
    files[f"{info}/RECORD"] = _record(files, f"{info}/RECORD")

    wheel = f"qprep-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(directory) / wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16  # a regular file that everyone may read
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    """Write the wheel, and return its name."""
    return _write_wheel(wheel_directory, _source_version(), [])


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Write the source distribution, and return its name."""
    version = _source_version()
    top = f"qprep-{version}"
    with tarfile.open(Path(sdist_directory) / f"{top}.tar.gz", "w:gz") as archive:
        for pattern in SOURCE_PATTERNS:
            for path in sorted(filter(Path.is_file, CHECKOUT.glob(pattern))):
                archive.add(path, f"{top}/{path.relative_to(CHECKOUT).as_posix()}")
        metadata = _metadata(version)
        entry = tarfile.TarInfo(f"{top}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return f"{top}.tar.gz"


def main(directory: str, release: str | None = None, *licences: str) -> None:
    """Write the wheel of a release, or else of the checkout, and print its name."""
    version = _source_version() if release is None else version_of_tag(release)
    print(_write_wheel(directory, version, licences))


if __name__ == "__main__":
    main(*sys.argv[1:])
