"""Spares Numba the work that a routine does not need, about a quarter of the time to compile.

Numba optimises every function and turns it into machine code, and then does both again in each caller. A
routine runs only as a part of a kernel, so only the kernel's copy counts. Should Numba rename the methods
that are overridden here, compiling merely becomes slower.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _RoutineLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # Callers link a copy with the bodies. The engine gets only the variables, which Numba will set.
        self._finalized = True
        self._shared_module = self._get_module_for_linking().clone()
        self._finalized = False
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class RoutineCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _library: Any, *others: Any) -> None:
        library = _RoutineLibrary(target.codegen(), "routine")
        super().__init__(typing, target, library, *others)
