"""From the ends of links to a matrix, with a count of what was set aside."""

from typing import Any

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.inputs.links.reading import NOBODY, STRANGER, Ends
from noisylinks.inputs.nodes.roster import LEFT_OUT
from noisylinks.threads import looked_up


def as_matrix(ends: Ends, group: Array) -> tuple[sparse.csr_array, dict[str, int]]:
    """`group` is that of each node."""
    source, target = ends
    present = (source | target) >= 0
    blank = unknown = left_out = 0
    if not present.all():
        lost = ends.chosen(~present)
        named = (lost.source != NOBODY) & (lost.target != NOBODY)
        lowest = np.minimum(*lost)[named]
        blank, unknown, left_out = map(np.sum, (~named, lowest <= STRANGER, lowest == LEFT_OUT))
        source, target = ends.chosen(present)
    source, target, first = _sorted_pairs(source, target)
    loops, across = source == target, looked_up(group, source) != looked_up(group, target)
    keep = first & ~loops & ~across
    set_aside: dict[str, Any] = {
        "links to unknown nodes": unknown,
        "links to nodes that were set aside": left_out,
        "self-links": np.count_nonzero(loops),
        "links across groups": np.count_nonzero(across),
        "repeated links": np.count_nonzero(~(first | loops | across)),
    }
    if blank:
        set_aside["rows that name nobody"] = blank
    if not keep.all():
        source, target = source[keep], target[keep]
    counts = {what: int(number) for what, number in set_aside.items()}
    return _from_sorted(source, target, len(group)), counts


def _sorted_pairs(source: Array, target: Array) -> tuple[Array, Array, Array]:
    """Both ends packed in one integer make sorting and spotting repeats one pass each.

    A target is held as its step from the source. That is short within a group, so the integer
    mostly fits in 32 bits, which sort twice as fast.
    """
    steps = np.subtract(target, source, dtype=np.int32)
    least = int(steps.min(initial=0))
    steps -= least
    bits = int(steps.max(initial=0)).bit_length()
    fits_32_bits = int(source.max(initial=0)) << bits < 2**31
    keys: Array = source.astype(np.int32 if fits_32_bits else np.int64)
    keys <<= bits
    keys |= steps
    keys.sort()
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    np.bitwise_and(keys, 2**bits - 1, out=steps, casting="same_kind")
    keys >>= bits
    source = keys.astype(np.int32, copy=False)
    steps += least
    steps += source
    return source, steps, first


def _from_sorted(source: Array, target: Array, nodes: int) -> sparse.csr_array:
    last = np.flatnonzero(np.append(source[1:] != source[:-1], len(source) > 0))
    bounds = np.zeros(nodes + 1, np.int32)
    bounds[source[last] + 1] = last + 1
    np.maximum.accumulate(bounds, out=bounds)
    return sparse.csr_array((np.ones(len(target)), target, bounds), shape=(nodes, nodes))
