import pytest
from matplotlib.figure import Figure

from epiport._cli import main


@pytest.fixture(autouse=True)
def _quick_figures(request, monkeypatch):
    """Drawing takes most of a command's time, so a figure's file is empty unless a test asks."""
    save = Figure.savefig

    def sketch(figure, file, **options):
        figure.set_layout_engine(None)
        save(figure, file, **options | {"dpi": 20})

    if "sketched" in request.fixturenames:
        monkeypatch.setattr(Figure, "savefig", sketch)
    elif "drawn" not in request.fixturenames:
        monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)


@pytest.fixture
def drawn():
    """Figures are drawn as they are for a user."""


@pytest.fixture
def sketched():
    """Figures are drawn with all their lines and text, but small and with no fitting of margins."""


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        found = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert found == code, printed.err
        return printed

    return run
