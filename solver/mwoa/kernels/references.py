"""Passes a named tuple of arrays to routines as one pointer.

Numba would copy every word of every array at each call, over a hundred for a whale and an instance. That
is slow to run, and slower still to compile.
"""

import zlib
from typing import Any, Protocol, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

Arrays = TypeVar("Arrays")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"{target.instance_class.__name__}_{zlib.crc32(target.name.encode()):x}")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.target[reference.target.fields.index(name)]


def _load_member(_context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    index = reference.target.fields.index(name)
    return _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))


def _load_constant(builder: Any, pointer: Any) -> Any:
    """Loads word by word, and tells LLVM that each never changes, so that it can move them out of loops."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    value = kind(ir.Undefined)
    for index in range(len(kind.elements)):
        member = _load_constant(builder, cgutils.gep_inbounds(builder, pointer, 0, index))
        value = builder.insert_value(value, member, index)
    return value


def _by_reference(_typing: Any, arrays: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointer = cgutils.alloca_once_value(builder, arguments[0])
        # The empty assembly hides where the pointer comes from, so that no load can move before the store.
        barrier = ir.FunctionType(pointer.type, [pointer.type])
        return builder.asm(barrier, "", "=r,0,~{memory}", [pointer], side_effect=True)

    return _Reference(arrays)(arrays), emit


class _Identity(Protocol):
    def __call__(self, arrays: Arrays, /) -> Arrays: ...


register_model(_Reference)(_Model)
infer_getattr(_Members)
lower_getattr_generic(_Reference)(_load_member)

by_reference = cast(_Identity, intrinsic(_by_reference))
"""In a kernel: the tuple, with the same members, valid until that kernel returns."""
