"""decompress --salvage: writing the intact data, and reporting what was lost."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from ..container.records import Bytes
from ..container.salvage import Loss
from ..errors import CorruptDataError
from ..support.destinations import Destination
from .transfer import FAILED, WARNED, Warn, pass_on


def write_salvaged(pieces: Iterable[Bytes | Loss], sink: Destination, warn: Warn) -> int:
    """Write each intact piece, warn of each loss, and return the exit status."""
    status = 0
    for piece in _with_base_losses_joined(pieces):
        if isinstance(piece, Loss):
            warn(_described(piece, sink.size))
            status = WARNED if piece.cause == "trailing" and status != FAILED else FAILED
        else:
            pass_on(piece, sink)
    if status == FAILED and sink.size == 0:
        raise CorruptDataError("nothing could be salvaged")
    return status


def _with_base_losses_joined(pieces: Iterable[Bytes | Loss]) -> Iterator[Bytes | Loss]:
    """A wrong base fails block after block. Each such run becomes one loss, and so one warning."""
    for is_base, run in groupby(pieces, lambda p: isinstance(p, Loss) and p.cause == "base"):
        if is_base:
            losses = [piece for piece in run if isinstance(piece, Loss)]
            yield losses[0]._replace(end=losses[-1].end)
        else:
            yield from run


def _described(loss: Loss, written: int) -> str:
    byte_range = f"bytes {loss.start} to {loss.end - 1}"
    span, gap = f"compressed {byte_range}", f"at byte {written} of the output"
    if loss.cause == "trailing":
        return f"{byte_range}, after the last stream, are not prefixcode data, and were ignored"
    if loss.cause == "typed":
        return (
            f"skipped {span}, {gap}: they hold an array or a list of tokens, which only "
            "prefixcode.decompress() returns"
        )
    if loss.cause == "base":
        return f"lost {span}, {gap}: the base is damaged, or is the wrong one"
    if loss.start == loss.end:
        return f"the data is cut off at byte {loss.start}, {gap}"
    if loss.withheld is None:
        return f"lost {span}, {gap}"
    return (
        f"lost {span}, {gap}; the intact stream at byte {loss.withheld} may be a file that was "
        f"stored in a damaged block, and tail -c +{loss.withheld + 1} FILE | "
        "prefixcode decompress --salvage continues from there"
    )
