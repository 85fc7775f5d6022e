"""Joining and grouping on columns of integers."""

import numpy as np

NONE = -1  # in place of an index, where nothing was found
_DAY_BITS = 32


def paired(codes: np.ndarray, days: np.ndarray) -> np.ndarray:
    """One number that sorts by a code and then by a day, which may be blank."""
    return (codes.astype(np.int64) << _DAY_BITS) + days


def places_in(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where each wanted key is among the keys. Of equal keys it is the last."""
    if not len(keys):
        return np.full(len(wanted), NONE)
    order = np.argsort(keys, kind="stable")
    places = order[np.searchsorted(keys[order], wanted, side="right") - 1]
    return np.where(keys[places] == wanted, places, NONE)


def begins_a_run(*keys: np.ndarray) -> np.ndarray:
    """Which rows differ from the one before in any of the keys."""
    begins = np.zeros(len(keys[0]), bool)
    begins[:1] = True
    for key in keys:
        begins[1:] |= key[1:] != key[:-1]
    return begins


def ends_a_run(*keys: np.ndarray) -> np.ndarray:
    return np.roll(begins_a_run(*keys), -1)


def places_in_run(begins: np.ndarray) -> np.ndarray:
    """From nil at the beginning of each run."""
    places = np.arange(len(begins))
    return places - np.maximum.accumulate(np.where(begins, places, 0))


def spread(firsts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the indices of some ranges, and the range that each is from."""
    counts = ends - firsts
    ranges = np.repeat(np.arange(len(firsts)), counts)
    return np.arange(len(ranges)) + (firsts - np.cumsum(counts) + counts)[ranges], ranges


def marked(count: int, indices: np.ndarray) -> np.ndarray:
    mask = np.zeros(count, bool)
    mask[indices] = True
    return mask
