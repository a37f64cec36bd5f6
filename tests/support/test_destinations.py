"""A file appears whole, with its owner and mode, or not at all."""

import gzip
import os
import stat
import sys
import tempfile
from pathlib import Path

import pytest
from systems import IS_WINDOWS, posix_only
from written_files import LARGE, run, stored

import prefixcode as pc

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")
as_root = pytest.mark.skipif(
    IS_WINDOWS or os.geteuid() != 0, reason="only root can give a file away"
)


@pytest.mark.parametrize("module", [pc, gzip])
def test_only_one_exclusive_open_succeeds(module):
    with module.open("f", "xb"), pytest.raises(FileExistsError):
        module.open("f", "xb")
    with pytest.raises(FileExistsError):
        module.open("f", "xb")


@posix_only("links for ordinary users")
@pytest.mark.parametrize("module", [pc, gzip])
def test_a_link_to_nowhere_exists(module):
    Path("link").symlink_to("nowhere")
    with pytest.raises(FileExistsError):
        module.open("link", "xb")


def test_of_two_replacements_the_later_wins_whole():
    with pc.open("f", "wb") as later, pc.open("f", "wb") as earlier:
        later.write(b"later")
        earlier.write(LARGE)
    assert [stored(path) for path in Path().iterdir()] == [b"later"]


@pytest.mark.parametrize("mode", ["wb", "xb", "ab"])
def test_the_data_is_synced_and_then_its_name(mode, monkeypatch):
    synced = []

    def fsync(descriptor):
        status = os.fstat(descriptor)
        is_whole = "folder" if stat.S_ISDIR(status.st_mode) else status.st_size == 28
        synced.append((is_whole, Path("f").exists()))

    monkeypatch.setattr(os, "fsync", fsync)
    pc.open("f", mode).close()
    assert synced == [(True, mode == "ab"), ("folder", True)][: 1 if IS_WINDOWS else 2]


@pytest.mark.parametrize(
    "replace", [lambda: pc.open("f", "wb").close(), lambda: pc.save(pc.build([1]), b"f")]
)
@posix_only("owners and modes")
def test_a_replaced_file_keeps_its_owner_and_mode_but_no_set_id_bit(replace):
    Path("f").touch()
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    os.chown("f", *owner)
    Path("f").chmod(0o6750)
    replace()
    status = Path("f").stat()
    assert (status.st_uid, status.st_gid, stat.S_IMODE(status.st_mode)) == (*owner, 0o750)
    assert status.st_size > 0


@as_root
def test_a_group_that_cannot_be_kept_gives_ours_no_rights(monkeypatch):
    Path("f").touch()
    Path("f").chmod(0o664)
    os.chown("f", 0, 5678)
    monkeypatch.setattr(os, "fchown", lambda *_: os.close(-1))
    pc.open("f", "wb").close()
    assert stat.S_IMODE(Path("f").stat().st_mode) == 0o644


@pytest.fixture
def in_a_folder_for_everyone(in_an_empty_folder, monkeypatch):
    """Only their owner can reach the folders of pytest, and often TMPDIR."""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o777)
        monkeypatch.chdir(folder)
        yield


@posix_only("owners and modes")
@pytest.mark.usefixtures("in_a_folder_for_everyone")
def test_a_read_only_file_is_refused_as_by_open_but_replaced_by_force_as_by_gzip():
    result = run("""
        import gzip, shutil, subprocess
        from pathlib import Path
        from prefixcode.cli import main

        def force(*words):
            assert not main([*words, "-f"], standalone_mode=False)

        # Root may write to anything. Another user may not reach Python's files, so import first.
        code = pc.build([1, 1])
        pc.save(code, "warm"), force("compress", "warm")
        os.chmod("warm", 0o644)
        if os.geteuid() == 0:
            os.setuid(65534)
        for name in ("warm.gz", "f"):
            pc.save(code, name), pc.save(code, name)
            Path(name).write_text("mine")
            os.chmod(name, 0o444)
        os.symlink("f", "link")
        for write in (open, gzip.open, pc.open, lambda name, _: pc.save(code, name)):
            for name, mode in (("f", "wb"), ("f", "wt"), ("f", "ab"), ("link", "wb")):
                try:
                    write(name, mode)
                except PermissionError as error:
                    print(error.filename == name, Path("f").read_text())
        force("compress", "warm", "-o", "f")
        if shutil.which("gzip"):
            subprocess.run(["gzip", "-kf", "warm"], check=True)
            assert gzip.open("warm.gz").read() == pc.open("f").read()
    """)
    assert (result.stderr, result.stdout) == ("", "True mine\n" * 16)
    assert stored() == Path("warm").read_bytes()
    assert not list(Path().glob(".*"))


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, opening /dev/fd/N copies it")
@pytest.mark.parametrize("module", [pc, gzip])
def test_the_mode_holds_for_a_file_that_is_named_by_its_descriptor(module):
    Path("f").write_bytes(b"old" * 99)
    with Path("f").open("r+b") as held:
        name = f"/dev/fd/{held.fileno()}"
        for mode in ("wb", "ab"):
            with module.open(name, mode) as file:
                file.write(mode.encode())
        with pytest.raises(FileExistsError):
            module.open(name, "xb")
        assert module.decompress(held.read()) == b"wbab"


@posix_only("paths for descriptors")
def test_a_descriptor_that_appends_is_never_emptied():
    Path("f").write_bytes(pc.compress(b"old"))
    with Path("f").open("ab") as held, pc.open(f"/dev/fd/{held.fileno()}", "wb") as file:
        file.write(b", new")
    assert stored() == b"old, new"
