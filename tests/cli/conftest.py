import pytest
from click.testing import CliRunner

from hydro_bem.cli import main


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command line in a scratch folder; it must end with `status`."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, status=0, **settings):
        result = CliRunner(**settings).invoke(main, line, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
