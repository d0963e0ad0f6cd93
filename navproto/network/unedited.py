"""What an edge of an exported graph said when it was made, so that edits can be told from it."""

import math
from typing import NamedTuple, Self

# In place of a digest, on the graph of a mode that traffic has no bearing on.
NO_MOTOR = "no-motor"


class Unedited(NamedTuple):
    """`traffic` is the digest of the table that was in force, or "" for none.

    It travels as one text on each edge, which GraphML, frames and CSV all keep as it is.
    """

    kmh: float = math.nan
    seconds: float = math.nan
    traffic: str = ""

    def text(self) -> str:
        return f"{self.kmh!r} {self.seconds!r} {self.traffic}".rstrip()

    @classmethod
    def read(cls, text: str) -> Self:
        """The figures are NaN if the text is no such record."""
        try:
            kmh, seconds, *traffic = text.split()
            return cls(float(kmh), float(seconds), "".join(traffic))
        except ValueError:
            return cls()
