"""compress and decompress with -r."""

import os
from pathlib import Path

import pytest
from systems import posix_only

import prefixcode as pc

FILES = {"m/config.json": b"{}", "m/model.safetensors": bytes(999), "m/text/vocab.txt": b""}
PACKED = [f"{name}.pfx" for name in FILES]


def write(files):
    for name, data in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data)


def found(pattern):
    return sorted(path.as_posix() for path in Path().rglob(pattern))


@pytest.mark.parametrize("undo", [["decompress"], ["compress", "-d"], ["decompress", "--salvage"]])
def test_a_folder_comes_back(cli, undo):
    write(FILES | {"m/.git/HEAD": b"main", "m/.gitattributes": b""})
    cli("compress", "-r", "m")
    cli("compress", "-rf", "m")
    assert found("*.pfx") == PACKED
    assert cli.result("compress", "-rtv", "m").stderr.count("OK") == len(FILES)
    for name in FILES:
        Path(name).unlink()
    write({"m/notes.txt": b"not compressed"})
    cli(*undo, "--recursive", "m")
    assert {name: Path(name).read_bytes() for name in FILES} == FILES


def test_another_suffix_and_files_beside_folders(cli):
    write({"m/-": b"a", "m/key.pfx": b"b", "c": b"c"})
    cli("compress", "-r", "-S", ".pc", "m", "c")
    assert found("*.pc") == ["c.pc", "m/-.pc", "m/key.pfx.pc"]
    assert cli("decompress", "-rc", "-S", ".pc", "m") == "ab"


def test_one_bad_file_does_not_stop_the_rest(cli):
    write({"m/a.pfx": b"damaged", "m/b.pfx": pc.compress(b"b")})
    assert "a.pfx" in cli.error("decompress", "-r", "m")
    assert found("[ab]") == ["m/b"]


def test_misuse(cli):
    write(FILES)
    assert "use -r" in cli.error("compress", "m")
    assert "use -r" in cli.error("decompress", "m")
    assert "-o takes one FILE" in cli.error("compress", "-r", "m", "-o", "out")
    assert "no files to" in cli.result("decompress", "-r", "m").stderr
    assert found("*.pfx") == found("out") == []


@posix_only("links or pipes for everyone")
def test_links_as_in_a_hubs_cache_and_pipes(cli):
    write({"blobs/1": b"weights", "m/a": b"a"})
    Path("m/model").symlink_to("../blobs/1")
    Path("m/loop").symlink_to("..")
    Path("m/broken").symlink_to("nowhere")
    os.mkfifo("m/pipe")
    assert "m/broken" in cli.error("compress", "-r", "m")
    assert sorted(map(str, Path("m").glob("*.pfx"))) == ["m/a.pfx", "m/model.pfx"]
    assert pc.decompress(Path("m/model.pfx").read_bytes()) == b"weights"
