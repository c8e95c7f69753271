"""The build backend that pip calls (PEP 517). It needs only the standard library, so that the
package installs offline into any environment.

With --config-settings build-dir=FOLDER it packs the library of that CMake build folder.
"""
import base64
import hashlib
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Optional

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall(r"project\(fvpoisson VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"fvpoisson-{VERSION}"
TAG = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())

METADATA = f"""Metadata-Version: 2.1
Name: fvpoisson
Version: {VERSION}
Summary: Finite-volume Poisson and heat solver for polygonal and polyhedral meshes
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Provides-Extra: plot
Requires-Dist: h5py; extra == "plot"
Requires-Dist: matplotlib>=3.6; extra == "plot"
"""
WHEEL = f"Wheel-Version: 1.0\nGenerator: fvpoisson\nRoot-Is-Purelib: false\nTag: {TAG}\n"
ENTRY_POINTS = "[console_scripts]\nfvplot = fvpoisson.plotting.command:main\n"
SOURCES = ["CMakeLists.txt", "README.md", "pyproject.toml", "cases", "cmake", "docs", "examples",
           "include", "man", "python", "src", "tools"]


def build_library(folder: Path) -> bytes:
    try:
        if not (folder / "CMakeCache.txt").exists():
            subprocess.run([ROOT / "tools" / "configure", folder, "-DFVP_NATIVE=OFF"], check=True)
        subprocess.run(["cmake", "--build", str(folder), "--target", "fvp_library", "--parallel",
                        str(os.cpu_count() or 1)], check=True)
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit("fvpoisson: the C library did not build. It needs what "
                         "`tools/install-packages run` installs, or environment.yml") from None
    return (folder / "libfvpoisson.so").read_bytes()


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: Optional[dict[str, Any]] = None,
                metadata_directory: Optional[str] = None) -> str:
    files = {path.relative_to(ROOT / "python").as_posix(): path.read_bytes()
             for path in sorted((ROOT / "python" / "fvpoisson").rglob("*"))
             if path.suffix in (".py", ".typed")}
    with tempfile.TemporaryDirectory(prefix="fvpoisson-") as scratch:
        folder = Path((config_settings or {}).get("build-dir", scratch))
        files["fvpoisson/libfvpoisson.so"] = build_library(folder)
    for name, text in ("METADATA", METADATA), ("WHEEL", WHEEL), ("entry_points.txt", ENTRY_POINTS):
        files[f"{NAME}.dist-info/{name}"] = text.encode()
    listing = "".join(record(*file) for file in files.items()) + f"{NAME}.dist-info/RECORD,,\n"
    files[f"{NAME}.dist-info/RECORD"] = listing.encode()
    path = Path(wheel_directory, f"{NAME}-{TAG}.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_sdist(sdist_directory: str, config_settings: Optional[dict[str, Any]] = None) -> str:
    path = Path(sdist_directory, f"{NAME}.tar.gz")
    with tarfile.open(path, "w:gz") as archive, tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "PKG-INFO").write_text(METADATA)
        for source in [Path(scratch, "PKG-INFO"), *(ROOT / name for name in SOURCES)]:
            archive.add(source, f"{NAME}/{source.name}",
                        filter=lambda entry: None if "__pycache__" in entry.name else entry)
    return path.name
