import json

import pytest
from click.testing import CliRunner
from hypothesis import settings

from prefixcode import _core
from prefixcode.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


class Cli:
    """Runs the command in this process."""

    def result(self, *arguments, stdin=None):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    def __call__(self, *arguments, stdin=None):
        result = self.result(*arguments, stdin=stdin)
        assert result.exit_code == 0, result.stderr
        return result.stdout

    def json(self, *arguments, stdin=None):
        text = self(*arguments, "--format", "json", stdin=stdin)
        return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))

    def error(self, *arguments, stdin=None):
        result = self.result(*arguments, stdin=stdin)
        assert result.exit_code != 0, result.stdout
        return result.stderr


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Cli()


@pytest.fixture
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["best", "portable"], scope="module")
def cpu_path(request):
    _core.force_portable(request.param == "portable")
    yield
    _core.force_portable(False)
