"""Storing the figures of runs, each as its difference from an earlier one where that is much smaller.

The folder of a stored file says what it is:

- ``runs``: a whole document, which opens by itself.
- ``run-patches``: a full calculation, as a patch to a whole document or to another patch.
- ``run-replays``: a replay, as its difference from a full calculation of either kind.

A patch or a replay begins with a line of JSON, whose ``chain`` lists the files that it rests on, nearest first.
"""

import json
from functools import lru_cache
from weakref import WeakKeyDictionary, WeakValueDictionary

import exhibits
from exhibits.figures.serialization import Members, from_members, members_of, pack, unpack
from exhibits.figures.serialization.patches import apply_patch, make_patch
from exhibits.replay.difference import from_difference, to_difference
from exhibits.replay.view import changes_behind
from reviews import storage

WHOLE, PATCHES, REPLAYS = "runs", "run-patches", "run-replays"
LONGEST_CHAIN = 8
"""Opening a patch reads every file of its chain."""
_WORTH_A_PATCH = 0.03
"""The most that a patch may take of a document's uncompressed size. A whole document takes about four times that."""

# The full calculations in memory whose files are known. Many replays share one.
_by_name: WeakValueDictionary[str, exhibits.Result] = WeakValueDictionary()
_names: WeakKeyDictionary[exhibits.Result, str] = WeakKeyDictionary()


def store(result: exhibits.Result, *, near: str = "") -> str:
    """Store a result, and return its file's name. `near` names the file of figures that are much like it."""
    changes = changes_behind(result)
    if changes is None:
        return _store_full(result, near)
    return _put([_store_full(changes.base, near)], to_difference(result), REPLAYS)


def store_whole(result: exhibits.Result) -> str:
    return storage.put(pack(members_of(result)), folder=WHOLE)


def read(name: str) -> exhibits.Result:
    if is_replay(name):
        chain, difference = _get(name)
        return from_difference(read(chain[0]), difference)
    result = _by_name.get(name)
    if result is None:
        result = _by_name[name] = from_members(_members(name))
        _names[result] = name
    return result


def is_replay(name: str) -> bool:
    return name.startswith(f"{REPLAYS}/")


def is_whole(name: str) -> bool:
    return name.startswith(f"{WHOLE}/")


def is_intact(name: str) -> bool:
    """Whether the file is as it was written, and so is all that it rests on."""
    if not storage.is_intact(name):
        return False
    return is_whole(name) or is_intact(_get(name)[0][0])


def bases_of(name: str) -> list[str]:
    """The files that this one rests on directly. None, if it is whole or cannot be read."""
    if is_whole(name) or not storage.is_intact(name):
        return []
    return _get(name)[0]


def _store_full(result: exhibits.Result, near: str) -> str:
    name = _names.get(result)
    if name is None or not is_intact(name):
        members = members_of(result)
        name = _store_patch(members, near) or storage.put(pack(members), folder=WHOLE)
        _names[result] = name
        _by_name.setdefault(name, result)
    return name


def _store_patch(members: Members, near: str) -> str | None:
    if not near or not is_intact(near):
        return None
    if is_replay(near):
        near = _get(near)[0][0]
    chain = [near] if is_whole(near) else [near, *_get(near)[0]]
    if len(chain) > LONGEST_CHAIN:
        chain = chain[-1:]
    earlier = _members(chain[0])
    if earlier == members:
        return chain[0]
    patch = make_patch(earlier, members)
    if len(patch) > _WORTH_A_PATCH * sum(map(len, members.values())):
        return None
    return _put(chain, patch, PATCHES)


@lru_cache(maxsize=2)
def _members(name: str) -> Members:
    """The next patch is made on the last, so remembering that spares it the chain."""
    if is_whole(name):
        return unpack(storage.read(name))
    chain, patch = _get(name)
    return apply_patch(_members(chain[0]), patch)


def _put(chain: list[str], content: bytes, folder: str) -> str:
    return storage.put(json.dumps({"chain": chain}).encode() + b"\n" + content, folder=folder)


def _get(name: str) -> tuple[list[str], bytes]:
    head, _, content = storage.read(name).partition(b"\n")
    return json.loads(head)["chain"], content
