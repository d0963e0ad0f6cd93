"""Reading a JSON object with one long list, an item at a time. Parsed whole, it takes seven times its size."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from ...errors import InputError

_CHUNK = 1 << 20
_SPACE = re.compile(r"[ \t\r\n]*")
# No number is longer, so one that ends this far from the end of a chunk is whole.
_LOOK_AHEAD = 64


class JsonStream:
    def __init__(self, text: IO[str]) -> None:
        self._text, self._buffer, self._at = text, "", 0
        self._decode = json.JSONDecoder().raw_decode

    def peek(self) -> str:
        """The next character that is no space; none at the end."""
        while True:
            if space := _SPACE.match(self._buffer, self._at):
                self._at = space.end()
            if self._at < len(self._buffer) or not self._read_more():
                return self._buffer[self._at : self._at + 1]

    def member_names(self) -> Iterator[Any]:
        """Of the object that comes next. After each, read its `value` or its `items`."""
        for _ in self._entries("{", "}"):
            name = self.value()
            self._expect(":")
            yield name

    def items(self) -> Iterator[Any]:
        """Of the list that comes next."""
        return (self.value() for _ in self._entries("[", "]"))

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = self._decode(self._buffer, self._at)
            except (ValueError, RecursionError) as error:
                if not self._read_more():
                    raise _damaged(getattr(error, "msg", "a value is too large")) from None
                continue
            if end + _LOOK_AHEAD < len(self._buffer) or not self._read_more():
                self._at = end
                return value

    def finish(self) -> None:
        if self.peek():
            raise _damaged("more follows its end")

    def _entries(self, opening: str, closing: str) -> Iterator[None]:
        self._expect(opening)
        more = self.peek() != closing
        while more:
            yield
            if more := self.peek() == ",":
                self._at += 1
        self._expect(closing)

    def _expect(self, symbol: str) -> None:
        if self.peek() != symbol:
            raise _damaged(f"expecting {symbol!r}")
        self._at += 1

    def _read_more(self) -> bool:
        """At least doubles what is unread, so a long value is parsed only a few times."""
        if more := self._text.read(max(_CHUNK, len(self._buffer) - self._at)):
            self._buffer, self._at = self._buffer[self._at :] + more, 0
        return bool(more)


def _damaged(cause: str) -> InputError:
    return InputError(f"its JSON is cut off or damaged ({cause})")
