import re
import shutil
from pathlib import Path

from tests.experiments.sweeps import command

DOCS = Path(__file__).parents[3] / "docs"


def first_config_in(page, folder):
    text = (DOCS / page).read_text(encoding="utf-8")
    path = folder / "documented.yaml"
    path.write_text(re.search(r"(?s)```yaml\n(.*?)```", text)[1], encoding="utf-8")
    return path


def test_the_manuals_config_has_the_trials_that_it_says(tmp_path, capsys):
    assert command("run", first_config_in("configs.md", tmp_path), "--dry-run") == 0
    assert "120 trials" in capsys.readouterr().out


def test_the_road_network_sweep_fits_its_files(shared_data, tmp_path, capsys):
    for file in shared_data.glob("Anaheim_*.tntp"):
        shutil.copy(file, tmp_path)
    assert command("run", first_config_in("running.md", tmp_path), "--dry-run") == 0
    assert "40 trials" in capsys.readouterr().out
