import argparse
import contextlib
import functools
import shutil
import subprocess

import pytest

from rparity._r import installation, startup
from rparity._r.session import session
from rparity._setup import doctor, install, repository
from rparity._setup.needs import RPackage


class TheirR:
    """Somebody's start-up files and libraries, with R's repository in a local folder.

    Their suite needs one package, `tiny`.
    """

    def __init__(self, folder, monkeypatch, capsys, built):
        self._folder, self._monkeypatch, self._capsys = folder, monkeypatch, capsys
        self._built, self._sources = built, {}
        self._contrib = folder / "repository/src/contrib"
        self.url = (folder / "repository").as_uri()
        self.library, self.private = folder / "their-library", folder / "our library"
        monkeypatch.chdir(folder)
        for name in ("RPARITY_OFFLINE", "R_PROFILE_USER", "R_ENVIRON_USER"):
            monkeypatch.delenv(name, raising=False)
        for module in (install, installation, repository):
            monkeypatch.setattr(module, "private_library", lambda: self.private)
        # These Rs are too short-lived to gain from compiling, and need none of the usual packages.
        monkeypatch.setenv("R_ENABLE_JIT", "0")
        monkeypatch.setenv("R_DEFAULT_PACKAGES", "utils")
        self.profile("")

    def profile(self, code):
        (self._folder / ".Rprofile").write_text(f"options(repos = '{self.url}')\n{code}\n")

    def renviron(self, lines):
        (self._folder / ".Renviron").write_text(f"{lines}\n")

    def publish(self, name, imports="", code=""):
        source = self._folder / "sources" / name
        self._sources[name] = (name, imports, code)
        (source / "R").mkdir(parents=True)
        (source / "R/code.R").write_text(f"answer <- function() 42\n{code}\n")
        (source / "NAMESPACE").write_text(f"export(answer)\nimport({imports})\n")
        fields = f"Package: {name}\nVersion: 1.0\n" + (imports and f"Imports: {imports} (>= 1.0)\n")
        others = "Title: T\nLicense: MIT\nDescription: T.\nByteCompile: no\nStagedInstall: no\n"
        (source / "DESCRIPTION").write_text(fields + others)
        self._contrib.mkdir(parents=True, exist_ok=True)
        with (self._contrib / "PACKAGES").open("a") as index:
            print(fields, file=index)
        archive = self._contrib / f"{name}_1.0.tar.gz"
        subprocess.run(["tar", "czf", archive, name], cwd=source.parent, check=True)

    def install(self, name, library):
        """Each package is built once, for all tests."""
        built = self._built / str(hash(self._sources[name]))
        if built.exists():
            shutil.copytree(built, library / name)
            return
        library.mkdir(parents=True, exist_ok=True)
        command = ["R", "CMD", "INSTALL", "--no-test-load", "--no-docs", "-l", library]
        subprocess.run([*command, f"sources/{name}"], check=True, capture_output=True)
        shutil.copytree(library / name, built)

    def setup(self, retry=False, required=False, debian=None):
        with self._command(install, RPackage(name="tiny", required=required, debian=debian)):
            assert repository.repositories() == [self.url]  # or the test would go online
            assert install.setup(argparse.Namespace(retry=retry)) == 0
        return self._capsys.readouterr().out

    def doctor(self):
        with self._command(doctor, RPackage(name="tiny", required=False)):
            return doctor.doctor(argparse.Namespace()), self._capsys.readouterr().out

    @contextlib.contextmanager
    def _command(self, command, package):
        """The start-up files do not change during one command, so they are read once."""
        with self._monkeypatch.context() as patch:
            patch.setattr(command, "r_packages", lambda: [package])
            patch.setattr(install, "rpy2_trouble", lambda: None)  # `doctor` does try rpy2
            read_once = functools.cache(startup.read_startup)
            for module in (install, installation, repository):
                patch.setattr(module, "read_startup", read_once)
            yield


@pytest.fixture
def their_r(tmp_path, tmp_path_factory, monkeypatch, capsys):
    session.stop()
    monkeypatch.setattr(session, "_versions", {})
    monkeypatch.setattr(session, "_preload", {})  # their libraries lack what other tests loaded
    yield TheirR(tmp_path, monkeypatch, capsys, tmp_path_factory.getbasetemp() / "built")
    session.stop()
