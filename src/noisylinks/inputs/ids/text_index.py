"""Finding millions of text ids among a million, several times faster than Arrow's `index_in`.

That waits for the memory of one cell after another. Here an id is a row of 8-byte words, and
numpy fetches the candidates for a whole block of cells at once.
"""

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array

_MOST_WORDS = 8
_BLOCK = 2**16  # cells, so that their words stay in the cache
_MASKS = np.array([2 ** (8 * k) - 1 for k in range(9)], np.uint64)
_ODD = 0x9E3779B97F4A7C15
_LEVELS = 12


class TextIndex:
    """Exact. An id that it cannot hold is not found, and is left to a slower search."""

    def __init__(self, ids: pa.Array) -> None:
        longest = pc.max(pc.binary_length(ids)).as_py() or 0
        self._width = min(longest // 8 + 1, _MOST_WORDS)
        self._words = _words(ids, self._width)
        # An id whose slot is taken goes to the next table, which mixes the words differently.
        self._tables: list[Array] = []
        left = np.flatnonzero(pc.binary_length(ids).to_numpy() < 8 * self._width)
        while left.size and len(self._tables) < _LEVELS:
            table = np.full(2 ** (len(left).bit_length() + 2), left[0], np.int32)
            self._tables.append(table)
            slots = self._slots(self._words[left], len(self._tables) - 1)
            table[slots] = left
            left = left[table[slots] != left]

    def find(self, cells: pa.Array) -> Array:
        """Each cell's place among the ids, or -1."""
        found = np.full(len(cells), -1, np.int32)
        for start in range(0, len(cells), _BLOCK):
            words = _words(cells[start : start + _BLOCK], self._width)
            rows = np.arange(start, start + len(words))
            for level, table in enumerate(self._tables):
                candidates = table.take(self._slots(words, level))
                theirs = self._words.take(candidates, axis=0)
                differ = np.logical_or.reduce(
                    [a != b for a, b in zip(theirs.T, words.T, strict=True)]
                )
                found[rows] = np.where(differ, -1, candidates)
                rows, words = rows[differ], words.compress(differ, axis=0)
        return found

    def _slots(self, words: Array, level: int) -> Array:
        mixed = np.zeros(len(words), np.uint64)
        for word in words.T:
            mixed ^= word
            mixed *= np.uint64(pow(_ODD, level + 1, 2**64))
            mixed ^= mixed >> np.uint64(32)
        mixed *= np.uint64(_ODD)
        bits = len(self._tables[level]).bit_length() - 1
        return (mixed >> np.uint64(64 - bits)).view(np.int64)


def _words(cells: pa.Array, width: int) -> Array:
    """Each cell's first bytes, padded with zeros. The very last byte is its length, up to 255."""
    cells = cells.cast(pa.large_string()).fill_null("")
    _, bounds, data = cells.buffers()
    offsets = np.frombuffer(bounds, np.int64, len(cells) + 1, 8 * cells.offset)
    padded = np.zeros(offsets[-1] - offsets[0] + 8 * width, np.uint8)
    padded[: -8 * width] = np.frombuffer(data or b"", np.uint8)[offsets[0] : offsets[-1]]
    at_each_byte = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    starts, lengths = offsets[:-1] - offsets[0], np.diff(offsets)
    words = np.empty((len(cells), width), np.uint64)
    for k in range(width):
        words[:, k] = at_each_byte[starts + 8 * k] & _MASKS.take(lengths - 8 * k, mode="clip")
    words[:, -1] |= np.minimum(lengths, 255).astype(np.uint64) << np.uint64(56)
    words[lengths >= 8 * width, -1] = _MASKS[-1]  # which no id that is held has
    return words
