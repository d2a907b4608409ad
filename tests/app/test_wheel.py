"""What `pip install` delivers. An editable install would hide a file that was left out."""

import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"][
    "package-dir"
]


def test_the_wheel_holds_every_file_of_the_product_under_one_name(tmp_path):
    pytest.importorskip("setuptools", "70.1", reason="needs setuptools 70.1, of the test extra")
    expected = set()
    for package, folder in FOLDERS.items():
        copy = tmp_path / folder
        shutil.copytree(ROOT / folder, copy, ignore=shutil.ignore_patterns("__pycache__", ".*"))
        expected |= {
            f"{package.replace('.', '/')}/{path.relative_to(copy).as_posix()}"
            for path in copy.rglob("*")
            if path.is_file() and path.name != "README.md"
        }
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        names = {name for name in wheel.namelist() if not name.endswith("README.md")}
        (top_level,) = (name for name in names if name.endswith(".dist-info/top_level.txt"))
        assert wheel.read(top_level).split() == [b"blife"]
    assert {name for name in names if ".dist-info/" not in name} == expected
