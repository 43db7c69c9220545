"""Runs the search's kernels as plain Python, so that a test can call any routine and look inside a move.

Compiled routines cannot be called from Python, and a compiled wrapper for each would take seconds.
"""

import importlib
import pkgutil
from types import FunctionType, SimpleNamespace

import numpy as np

from solver import Options
from solver.mwoa import kernels
from solver.mwoa.instance import RouteLists, SearchInstance
from solver.mwoa.schedules import Settings
from solver.mwoa.whale import Snapshot, load, new_whale


class Interpreter:
    """Has an attribute for each function of the kernels. `replace` swaps one out for all its callers."""

    def __init__(self):
        self._globals = {}
        for module in pkgutil.iter_modules(kernels.__path__):
            names = self._globals_of(vars(importlib.import_module(f"{kernels.__name__}.{module.name}")))
            vars(self).update(
                {name: value for name, value in names.items() if isinstance(value, FunctionType)}
            )
        self.replace("by_reference", lambda arrays: arrays)
        self.replace("peek", lambda cells, index: cells[index])
        self.replace("try_lock", _try_lock)
        self.replace("unlock", lambda cells, index: cells.put(index, 0))

    def replace(self, name, function):
        for names in (vars(self), *self._globals.values()):
            if name in names:
                names[name] = function

    def _globals_of(self, originals):
        module = originals["__name__"]
        if module not in self._globals:
            names = self._globals[module] = dict(originals)
            for name, value in originals.items():
                if source := getattr(value, "py_func", None):
                    names[name] = FunctionType(source.__code__, self._globals_of(source.__globals__))
        return self._globals[module]


def _try_lock(cells, index):
    was_free, cells[index] = cells[index] == 0, 1
    return was_free


class _Record:
    def __init__(self, columns, index):
        vars(self).update(_columns=columns, _index=index)

    def __getattr__(self, name):
        value = self._columns[name][self._index]
        return int(value) if type(value) is np.uint32 else value

    def __setattr__(self, name, value):
        self._columns[name][self._index] = value


class _Records:
    """A structured array whose members are attributes, as they are under Numba."""

    def __init__(self, array):
        self._columns = {name: array[name] for name in array.dtype.names}
        self._records = [_Record(self._columns, index) for index in range(len(array))]

    def __len__(self):
        return len(self._records)

    def __getitem__(self, index):
        assert index >= 0, "Numba would read before the array"
        return self._records[index]

    def __setitem__(self, index, record):
        for name, column in self._columns.items():
            column[index] = getattr(record, name)


def as_kernels_see(arrays):
    """A view of a whale or of an instance's arrays."""
    views = (_Records(one) if isinstance(one, np.ndarray) and one.dtype.names else one for one in arrays)
    return type(arrays)(*views)


def search_state(problem, routes, objective="total_time", when_short="most_fields", **settings):
    """A whale with these routes, in which every second costs 1 and no worse plan is accepted.

    The fields must keep their numbers in the search, as they do when all lie on the x axis.
    """
    instance = SearchInstance(problem, Options(objective=objective, when_short=when_short, max_evaluations=1))
    assert instance.fields.tolist() == list(range(problem.field_count))
    whale = new_whale(instance, np.random.default_rng(0))
    load(instance, whale, RouteLists([np.array(one, np.uint32) for one in routes], instance.nodes.shares))
    Settings(**{"temperature": 0, "late_price": 1} | settings).apply(whale)
    whale.states["penalty_price"], whale.states["is_timed"] = 1, instance.has_rules

    call, arrays = Interpreter(), (as_kernels_see(instance.arrays), as_kernels_see(whale))
    call.anneal(*arrays, 0)
    call.begin_move(arrays[1])
    return SimpleNamespace(
        call=call,
        arrays=arrays,
        instance=instance,
        raw_whale=whale,
        whale=arrays[1],
        state=arrays[1].states[0],
        routes=lambda: [one.tolist() for one in Snapshot.current(whale).route_lists(instance).routes],
        durations_s=lambda: whale.routes["duration_s"].tolist(),
    )
