import pytest

from tests.experiments.sweeps import command_without_figures, write_inputs


@pytest.fixture(scope="session")
def small_config(tmp_path_factory):
    return write_inputs(tmp_path_factory.mktemp("inputs"))


@pytest.fixture(scope="session")
def undisturbed(small_config, tmp_path_factory):
    """The folder of a plain run of the small config. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("undisturbed")
    assert command_without_figures("run", small_config, "--out", folder) == 0
    return folder
