import subprocess
import sys
import zipfile

import kgvoc
from tests.terminal import ROOT


def test_the_wheel_runs_from_any_folder(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    script = (
        "import kgvoc; root = kgvoc.load_rulebook().root; print(root);"
        "report = kgvoc.render(kgvoc.check(root / 'data/examples/can-plant'), 'html');"
        "print(b'445 g/L' in report)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path / "site", capture_output=True, text=True
    )
    assert done.stdout.split() == [str(tmp_path / "site" / "kgvoc" / "_graph"), "True"], done.stderr


def test_every_public_name_loads():
    assert [name for name in kgvoc.__all__ if not getattr(kgvoc, name).__doc__] == []
