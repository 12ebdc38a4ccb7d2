"""One distinct name for each node, from its label or its id."""

import logging
import unicodedata
from collections import Counter

from grrap_cli.errors import InputError, listing, suggestion
from grrap_cli.files.importers.topology import Topology

_log = logging.getLogger(__name__)


def tidy(text: str) -> str:
    """Text on one line, with single spaces and composed accents."""
    return unicodedata.normalize("NFC", " ".join("".join(map(_printed, text)).split()))


def _printed(character: str) -> str:
    return character if character.isprintable() else " " * character.isspace()


class Names:
    def __init__(self, topology: Topology) -> None:
        self.labels = {key: tidy(node.label) or tidy(key) for key, node in topology.nodes.items()}
        for link in topology.links:
            for end in (link.tail, link.head):
                if topology.nodes and end not in topology.nodes:
                    cause = f"a link ends at {end!r}, which is not among the nodes; declare it"
                    raise InputError(cause, line=link.line)
                if end not in self.labels:
                    self.labels[end] = tidy(end)
        # Without declared nodes a name is the node, however its accents and spaces are coded.
        self.by_id = self._distinct() if topology.nodes else self.labels

    def _distinct(self) -> dict[str, str]:
        counts, names = Counter(self.labels.values()), {}
        taken = {label for label, count in counts.items() if count == 1}
        for identifier, label in self.labels.items():
            name = label
            if counts[label] > 1:
                name = tidy(f"{label} ({identifier})")
                while name in taken:
                    name += "'"
                taken.add(name)
            names[identifier] = name
        if repeated := [repr(label) for label, count in counts.items() if count > 1]:
            _log.warning("nodes that share the label %s get their ids added", listing(repeated, 5))
        return names

    def find(self, typed: str) -> str:
        """The name of the node with this name, label or id."""
        wanted = tidy(typed)
        by_id = self.by_id.get(typed.strip())
        if wanted in self.by_id.values():
            if by_id not in (None, wanted):
                _log.warning("%r is taken as a label; it is also the id of %r", typed, by_id)
            return wanted
        if by_id is not None:
            return by_id
        if sharing := [
            repr(self.by_id[key]) for key, label in self.labels.items() if label == wanted
        ]:
            raise InputError(
                f"several nodes are labelled {typed!r}; choose from {listing(sharing)}"
            )
        raise InputError(f"no node is named {typed!r}{suggestion(typed, self.by_id.values())}")
