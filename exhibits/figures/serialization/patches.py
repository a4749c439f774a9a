"""A document stored as a patch to an earlier one, for a full calculation that differs little from the last.

Each member is compressed with the earlier document's as its dictionary, so that whatever the two share costs next to
nothing. One figure more or less shifts the positions of all later expressions, though, and they would share little.
So the arrays of positions are first rewritten in forms that such a shift leaves alone.
"""

import io
import zipfile

import numpy as np
import zstandard
from numpy.typing import NDArray

from exhibits.figures.figure import Figure
from exhibits.figures.serialization import keys
from exhibits.figures.serialization.codecs import Members

_Numbers = NDArray[np.int32]

_DIFFERENCED = ("figures", "cells")
_FIRST_MENTION = 4
"""Stands for an operand's kind where it is simply the next expression. `keys.KINDS` has the lower numbers."""
_PARAMETERS = zstandard.ZstdCompressionParameters.from_level(7, window_log=25, hash_log=20)


def make_patch(earlier: Members, later: Members) -> bytes:
    dictionaries = _steady(earlier)
    patch = io.BytesIO()
    with zipfile.ZipFile(patch, "w") as archive:
        for name, content in _steady(later).items():
            compressor = zstandard.ZstdCompressor(
                dict_data=_dictionary(dictionaries[name]), compression_params=_PARAMETERS
            )
            archive.writestr(zipfile.ZipInfo(name), compressor.compress(content))
    return patch.getvalue()


def apply_patch(earlier: Members, patch: bytes) -> Members:
    dictionaries = _steady(earlier)
    steady = {}
    with zipfile.ZipFile(io.BytesIO(patch)) as archive:
        for name in archive.namelist():
            decompressor = zstandard.ZstdDecompressor(dict_data=_dictionary(dictionaries[name]))
            steady[name] = decompressor.decompress(archive.read(name))
    return _restored(steady)


def _dictionary(content: bytes) -> zstandard.ZstdCompressionDict:
    return zstandard.ZstdCompressionDict(content, dict_type=zstandard.DICT_TYPE_RAWCONTENT)


def _steady(members: Members) -> Members:
    steady = dict(members)
    for name in _DIFFERENCED:
        steady[name] = _differences(_numbers(members[name])).tobytes()
    # An operand is its kind, and then its step from the last operand of that kind. For a figure that would span
    # exhibits, and so any figures added between them, so a figure goes by its exhibit and its place in that.
    operands = _numbers(members["operands"])
    kinds = _numbers(members["kinds"])[operands]
    is_figure = kinds == keys.KINDS[Figure]
    is_first_mention = operands > np.maximum.accumulate(np.concatenate([[-1], operands]))[:-1]
    kinds[is_first_mention & ~is_figure] = _FIRST_MENTION
    exhibits, places = _figure_places(members)
    steps = np.empty_like(operands)
    for kind in np.unique(kinds):
        steps[kinds == kind] = _differences(operands[kinds == kind])
    steps[is_figure] = places[operands[is_figure]]
    steady["operands"] = steps.tobytes()
    steady["operand_kinds"] = kinds.astype(np.int8).tobytes()
    steady["operand_exhibits"] = exhibits[operands[is_figure]].tobytes()
    return steady


def _restored(steady: Members) -> Members:
    members = dict(steady)
    for name in _DIFFERENCED:
        members[name] = np.cumsum(_numbers(steady[name]), dtype="<i4").tobytes()
    kinds = np.frombuffer(members.pop("operand_kinds"), np.int8)
    steps = _numbers(steady["operands"])
    operands = np.empty_like(steps)
    for kind in np.unique(kinds):
        operands[kinds == kind] = np.cumsum(steps[kinds == kind])

    exhibits, _ = _figure_places(members)
    figures = np.flatnonzero(exhibits >= 0)
    by_exhibit = figures[np.argsort(exhibits[figures], kind="stable")]
    starts = np.searchsorted(exhibits[by_exhibit], _numbers(members.pop("operand_exhibits")))
    is_figure = kinds == keys.KINDS[Figure]
    operands[is_figure] = by_exhibit[starts + steps[is_figure]]
    members["operands"] = operands.tobytes()
    return members


def _figure_places(members: Members) -> tuple[_Numbers, _Numbers]:
    """For each expression that is a figure, its exhibit and how many of that exhibit's come before it; else -1."""
    kinds = _numbers(members["kinds"])
    figures = np.flatnonzero(kinds == keys.KINDS[Figure])
    of_figures = _numbers(members["figures"])[: len(figures)]
    order = np.argsort(of_figures, kind="stable")
    in_order = of_figures[order]
    exhibits, places = np.full_like(kinds, -1), np.full_like(kinds, -1)
    exhibits[figures] = of_figures
    places[figures[order]] = np.arange(len(figures)) - np.searchsorted(in_order, in_order)
    return exhibits, places


def _numbers(member: bytes) -> _Numbers:
    return np.frombuffer(member, "<i4")


def _differences(numbers: _Numbers) -> _Numbers:
    return np.diff(numbers, prepend=0).astype("<i4")
