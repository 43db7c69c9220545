"""The decorators that compile kernels with Numba, and the on-disk cache of the compiled code."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compiled code that Python calls. It releases the GIL, is cached on disk, and may allocate."""
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so does without reference counts, which are atomic and slow."""
    return _cached(function, _nrt=False)


def routine(function: Function) -> Function:
    """Compiled code that only kernels call. It allocates nothing, and is cached as a part of them."""
    return cast(Function, _compiled_once(numba.njit(**_ROUTINE)(function)))


def inline(function: Function) -> Function:
    """A small routine on the hot path, copied into its callers."""
    return cast(Function, _compiled_once(numba.njit(forceinline=True, **_ROUTINE)(function)))


_ROUTINE = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": RoutineCompiler,
}


def _compiled_once(dispatcher: Any) -> Any:
    """Passes every integer as an int64. Numba would compile a copy for each width, and for each constant."""
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, keywords: template_for(tuple(map(widened, kinds)), keywords)
    return dispatcher


def _cached(function: Function, **flags: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)(function)
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(function.__code__.co_filename).parent, configured))
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = configured
    return cast(Function, compiled)


@cache
def _cache_folder(package: Path, configured: str) -> Path:
    """A folder named after all the sources of a kernel's package.

    Numba watches only a kernel's own file, and would run stale code after a change to a routine that it
    calls. So kernels call routines of their own package alone.
    """
    digest = hashlib.sha256()
    for source in [Path(__file__), *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    return _cache_root(configured) / f"{package.name}-{digest.hexdigest()[:16]}"


@cache
def _cache_root(configured: str) -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    root = Path(configured) if configured else user_cache / "harvest-scheduler"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="harvest-scheduler-"))
    return root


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
