"""How Numba is driven: helpers stay LLVM IR, and each entry point is optimised once, as a whole.

By default Numba optimises every helper twice and makes machine code for it, then does so again
inside each caller, unrolling loops that are already SIMD. For CMA-ES that takes ten times as long.
This file leans on Numba's compiler classes, which is why Numba's minor version is pinned.
"""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _Library(JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout


class _HelperLibrary(_Library):
    def finalize(self) -> None:
        """Link and optimise nothing, since the entry point does that once for all its helpers."""
        self._finalized = True

    def with_callees(self) -> list[Any]:
        """Return this library and those that it needs, each after one that calls it."""
        return [self, *dict.fromkeys(self._linking_libraries)]


class _EntryLibrary(_Library):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = llvm.Linkage.internal
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_unrolling = tuning.loop_vectorization = tuning.slp_vectorization = False
        passes = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


class EntryCompiler(compiler.Compiler):
    """A `pipeline_class` for `numba.njit`."""

    def compile_extra(self, func: Any) -> Any:
        self.state.library = _EntryLibrary(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class _HelperFlags(compiler.Flags):
    """Flags that compare quickly. They key Numba's caches, and its own all have one hash."""

    def __hash__(self) -> int:
        return hash(frozenset(self._values))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _HelperFlags) and self._values == other._values


def register_helper(function: Callable[..., Any], always_inline: bool) -> None:
    """Let compiled code call `function`, with positional arguments. Python calls it as it is."""
    compiled: dict[tuple[Any, ...], Any] = {}

    def specialise(kinds: Sequence[Any]) -> Any:
        key = tuple(map(types.unliteral, kinds))
        if key not in compiled:
            flags: Any = _HelperFlags()
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt, flags.error_model, flags.forceinline = False, "numpy", always_inline
            contexts = cpu_target.typing_context, cpu_target.target_context
            library = _HelperLibrary(contexts[1].codegen(), function.__qualname__)
            compiled[key] = compiler.compile_internal(
                *contexts, library, function, key, None, flags, {}
            )
        return compiled[key]

    class Typing(AbstractTemplate):
        key = function

        def generic(self, kinds: Sequence[Any], _keywords: Any) -> Any:
            return specialise(kinds).signature

    def lower(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        helper = specialise(signature.args)
        context.add_linking_libs(helper.library.with_callees())
        return context.call_internal(builder, helper.fndesc, signature, values)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(lower)
