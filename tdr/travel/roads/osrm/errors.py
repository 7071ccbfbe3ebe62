"""What can go wrong with a routing server."""

from tdr.language import Phrase, phrase
from tdr.model import InputError


class RoutingError(InputError):
    """The cause lies with the server or its address, so the same input may work later."""


class BadReply(Exception):
    """A reply that cannot be used. args[0] is a sentence that says why."""


_NOT_UNDERSTOOD = phrase("It did not understand the request. Check the address, and that it runs a recent OSRM.")
_OFF_ITS_MAP = phrase("It found no road or no route there. Check that its map covers the places.")
CODES: dict[str, Phrase] = {
    "TooBig": phrase("It does not take tables of 100 by 100 places. Start it with --max-table-size 100 or more."),
    "NoSegment": _OFF_ITS_MAP,
    "NoRoute": _OFF_ITS_MAP,
    "NoTable": _OFF_ITS_MAP,
    "InvalidUrl": _NOT_UNDERSTOOD,
    "InvalidService": _NOT_UNDERSTOOD,
    "InvalidVersion": _NOT_UNDERSTOOD,
    "InvalidQuery": _NOT_UNDERSTOOD,
    "InvalidOptions": _NOT_UNDERSTOOD,
    "InvalidValue": _NOT_UNDERSTOOD,
    "NotImplemented": phrase("It cannot give tables of distances. Update it."),
    "DisabledDataset": phrase("It runs without the shapes of its roads. Start it without --disable-feature-dataset."),
}
