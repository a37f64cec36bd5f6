"""decompress --salvage: writing the intact data, and reporting what was lost."""

from collections.abc import Iterable

from ..container.records import Bytes
from ..container.salvage import Loss
from ..errors import CorruptDataError
from ..support.destinations import Destination
from .transfer import FAILED, WARNED, Warn, pass_on


def write_salvaged(pieces: Iterable[Bytes | Loss], sink: Destination, warn: Warn) -> int:
    """Write each intact piece, warn of each loss, and return the exit status."""
    status = 0
    for piece in pieces:
        if isinstance(piece, Loss):
            warn(_described(piece, sink.size))
            status = WARNED if piece.cause == "trailing" and status != FAILED else FAILED
        else:
            pass_on(piece, sink)
    if status == FAILED and sink.size == 0:
        raise CorruptDataError("nothing could be salvaged")
    return status


def _described(loss: Loss, written: int) -> str:
    span = f"bytes {loss.start} to {loss.end - 1}"
    gap = f"at byte {written} of the output"
    if loss.cause == "trailing":
        return f"{span}, after the last stream, are not prefixcode data, and were ignored"
    if loss.cause == "typed":
        return (
            f"skipped {span}, {gap}: they hold an array or a list of tokens, which only "
            "prefixcode.decompress() returns"
        )
    if loss.cause == "base":
        return f"lost {span}, {gap}: the base is damaged, or is not the one that they need"
    if loss.start == loss.end:
        return f"the data is cut off at byte {loss.start}, {gap}"
    if loss.withheld is None:
        return f"lost {span}, {gap}"
    return (
        f"lost {span}, {gap}; the intact stream at byte {loss.withheld} may be a file that was "
        f"stored in a damaged block, and tail -c +{loss.withheld + 1} FILE | "
        "prefixcode decompress --salvage continues from there"
    )
