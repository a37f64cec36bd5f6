"""prefixcode buffer."""

from pathlib import Path

from seeded import QUEUED


def test_buffer_command(cli):
    source = ("buffer", "--weights", ",".join(map(str, QUEUED)))
    Path("gaps").write_text("2.5\n2.5\n2.5\n")
    periodic = cli.json(
        *source, "--arrivals", "periodic", "--arrival-rate", 0.4, "--channel-rate", 1
    )
    assert (
        cli.json(*source, "--gaps", "gaps", "--channel-rate", 1)["decay_rate"]
        == periodic["decay_rate"]
    )
    roomy = (
        "--arrivals",
        "periodic",
        "--arrival-rate",
        0.1,
        "--channel-rate",
        0.3,
        "--overflow",
        1e-9,
    )
    assert [
        cli.json(*source, *roomy)[key] for key in ("decay_rate", "buffer_bits", "max_length")
    ] == ["inf", 0, 3]
    assert "no queue forms" in cli(*source, *roomy)
    overloaded = cli.error(
        *source, "--arrivals", "poisson", "--arrival-rate", 10, "--channel-rate", 22
    )
    assert "overloaded" in overloaded
    assert "needs a channel rate above 22" in overloaded
    assert "must be positive" in cli.error(*source, "--gaps", "gaps", "--channel-rate", -1)
