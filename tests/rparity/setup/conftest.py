import argparse
import subprocess

import pytest

from rparity._r import installation
from rparity._r.session import session
from rparity._setup import doctor, install, repository
from rparity._setup.needs import RPackage


class TheirR:
    """Somebody's start-up files and libraries, with R's repository in a local folder.

    Their suite needs one package, `tiny`.
    """

    def __init__(self, folder, monkeypatch, capsys):
        self._folder, self._monkeypatch, self._capsys = folder, monkeypatch, capsys
        self._contrib = folder / "repository/src/contrib"
        self.url = (folder / "repository").as_uri()
        self.library, self.private = folder / "their-library", folder / "our library"
        monkeypatch.chdir(folder)
        for name in ("RPARITY_OFFLINE", "R_PROFILE_USER", "R_ENVIRON_USER"):
            monkeypatch.delenv(name, raising=False)
        for module in (install, installation, repository):
            monkeypatch.setattr(module, "private_library", lambda: self.private)
        self.profile("")

    def profile(self, code):
        (self._folder / ".Rprofile").write_text(f"options(repos = '{self.url}')\n{code}\n")

    def renviron(self, lines):
        (self._folder / ".Renviron").write_text(f"{lines}\n")

    def publish(self, name, imports="", code=""):
        source = self._folder / "sources" / name
        (source / "R").mkdir(parents=True)
        (source / "R/code.R").write_text(f"answer <- function() 42\n{code}\n")
        (source / "NAMESPACE").write_text(f"export(answer)\nimport({imports})\n")
        fields = f"Package: {name}\nVersion: 1.0\n" + (imports and f"Imports: {imports} (>= 1.0)\n")
        (source / "DESCRIPTION").write_text(f"{fields}Title: T\nLicense: MIT\nDescription: T.\n")
        self._contrib.mkdir(parents=True, exist_ok=True)
        with (self._contrib / "PACKAGES").open("a") as index:
            print(fields, file=index)
        archive = self._contrib / f"{name}_1.0.tar.gz"
        subprocess.run(["tar", "czf", archive, name], cwd=source.parent, check=True)

    def install(self, name, library):
        library.mkdir(parents=True, exist_ok=True)
        command = ["R", "CMD", "INSTALL", "--no-test-load", "--no-byte-compile", "-l", library]
        subprocess.run([*command, f"sources/{name}"], check=True, capture_output=True)

    def setup(self, retry=False, required=False, debian=None):
        assert repository.repositories() == [self.url]  # or the test would go online
        self._needs(install, RPackage(name="tiny", required=required, debian=debian))
        assert install.setup(argparse.Namespace(retry=retry)) == 0
        return self._capsys.readouterr().out

    def doctor(self):
        self._needs(doctor, RPackage(name="tiny", required=False))
        return doctor.doctor(argparse.Namespace()), self._capsys.readouterr().out

    def _needs(self, module, package):
        self._monkeypatch.setattr(module, "r_packages", lambda: [package])


@pytest.fixture
def their_r(tmp_path, monkeypatch, capsys):
    session.stop()
    monkeypatch.setattr(session, "_versions", {})
    monkeypatch.setattr(session, "_preload", {})  # their libraries lack what other tests loaded
    yield TheirR(tmp_path, monkeypatch, capsys)
    session.stop()
