"""The three atomic operations that a lock needs. Numba has none for the CPU."""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _cell(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _peek(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_cell(context, builder, signature, arguments), "monotonic", 8)

    return types.int64(cells, types.int64), emit


def _try_lock(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        cell, one = _cell(context, builder, signature, arguments), context.get_constant(types.int64, 1)
        return builder.icmp_signed("!=", builder.atomic_rmw("xchg", cell, one, "acquire"), one)

    return types.boolean(cells, types.int64), emit


def _unlock(_typing: Any, cells: Any, _index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zero = context.get_constant(types.int64, 0)
        builder.store_atomic(zero, _cell(context, builder, signature, arguments), "release", 8)
        return context.get_dummy_value()

    return types.none(cells, types.int64), emit


peek, try_lock, unlock = intrinsic(_peek), intrinsic(_try_lock), intrinsic(_unlock)
