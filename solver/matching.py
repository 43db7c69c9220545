"""Gives as many harvesters as possible a field of their own."""

from collections import deque

import numpy as np

from solver.arrays import Flags, Ints


def match_harvesters(can_cut: Flags) -> Ints:
    """A maximum matching in a table of fields by harvesters: the field of each harvester, or -1."""
    # A set of fields is the bits of an integer, so that one operation looks at all of them.
    choices = [
        int.from_bytes(np.packbits(column, bitorder="little").tobytes(), "little") for column in can_cut.T
    ]
    matching = _Matching(choices, len(can_cut))
    # With the most restricted first, few harvesters have to give their field up again.
    for harvester in sorted(range(len(choices)), key=lambda harvester: choices[harvester].bit_count()):
        matching.add(harvester)
    return np.array(matching.field_of, dtype=np.int64)


class _Matching:
    def __init__(self, choices: list[int], field_count: int) -> None:
        self.field_of = [-1] * len(choices)
        self._choices = choices
        self._holder_of: dict[int, int] = {}
        self._free = (1 << field_count) - 1
        self._negotiable = self._free

    def add(self, newcomer: int) -> None:
        """Looks, breadth first, for a chain of harvesters that each take the next one's field."""
        displaced_by: dict[int, int] = {}
        unseen = self._negotiable
        queue = deque([newcomer])
        while queue:
            harvester = queue.popleft()
            if free := self._choices[harvester] & self._free:
                self._shift(harvester, free.bit_length() - 1, displaced_by)
                return
            held = self._choices[harvester] & unseen
            unseen ^= held
            while held:
                field = held.bit_length() - 1
                held ^= 1 << field
                displaced_by[self._holder_of[field]] = harvester
                queue.append(self._holder_of[field])
        # No chain through the fields just seen ends at a free one, now or later.
        self._negotiable = unseen

    def _shift(self, harvester: int, field: int, displaced_by: dict[int, int]) -> None:
        self._free ^= 1 << field
        while field >= 0:
            self._holder_of[field] = harvester
            self.field_of[harvester], field = field, self.field_of[harvester]
            harvester = displaced_by.get(harvester, -1)
