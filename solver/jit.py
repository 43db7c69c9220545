"""The decorators that compile kernels with Numba, and the on-disk cache of the compiled code."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

Function = TypeVar("Function", bound=Callable[..., Any])

_SOLVER_IMPORT = re.compile(r"^from (solver[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def lean_kernel(function: Function) -> Function:
    """Compiled code that Python calls. It releases the GIL and is cached on disk.

    It must allocate nothing, as it is compiled without reference counting, which is atomic and slow.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(function.__code__.co_filename), configured))
    try:
        compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = configured
    return cast(Function, compiled)


def routine(function: Function) -> Function:
    """Compiled code that only kernels call. It allocates nothing, and is cached as a part of them."""
    return cast(Function, _compiled_once(numba.njit(**_ROUTINE)(function)))


def inline(function: Function) -> Function:
    """A small routine on the hot path, copied into its callers."""
    return cast(Function, _compiled_once(numba.njit(forceinline=True, **_ROUTINE)(function)))


class _RoutineLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Skips the optimisation and machine code of a routine's own copy: a quarter of the compile time.

    A routine runs only as a part of a kernel, where Numba does both again. This overrides private methods of
    Numba.
    """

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


_ROUTINE = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": RoutineCompiler,
}


def _compiled_once(dispatcher: Any) -> Any:
    """Passes every integer as an int64, or Numba would compile a copy for each width and each constant."""
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)

    dispatcher.get_call_template = lambda kinds, keywords: template_for(tuple(map(widened, kinds)), keywords)
    return dispatcher


@cache
def _cache_folder(source: Path, configured: str) -> Path:
    """A folder named after a kernel's file and all the solver's files that it imports, directly or not.

    Numba watches only the kernel's own file, and would run stale code after a change to a routine or a
    constant from another.
    """
    sources, waiting = {source}, [source]
    while waiting:
        imported = _imported_files(waiting.pop()) - sources
        sources |= imported
        waiting += imported
    digest = hashlib.sha256(b"".join(_text(file) for file in sorted(sources)))
    return _cache_root(configured) / f"{source.stem}-{digest.hexdigest()[:16]}"


@cache
def _imported_files(source: Path) -> frozenset[Path]:
    """A kernel can use only the names at the top of its module, and the solver imports them with `from`."""
    files = set()
    for module, names in _SOLVER_IMPORT.findall(_text(source).decode()):
        path = Path(__file__).parents[1].joinpath(*module.split("."))
        for name in re.findall(r"\w+", names):
            choices = path.with_suffix(".py"), path / f"{name}.py", path / "__init__.py"
            files.add(next(file for file in choices if _exists(file)))
    return frozenset(files)


_text, _exists = cache(Path.read_bytes), cache(Path.exists)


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
