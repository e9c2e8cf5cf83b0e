"""Calls from compiled code to a function chosen at run time, compiled or Python.

A solver reaches its objective by address, so it is compiled once for all objectives. Exceptions
travel back through the compiled frames with their tracebacks, which a ctypes callback would lose.
Compiled code holds the GIL throughout.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from ipog_mvmo.numerics.memory import POINTER, intrinsic


def address_of(function: Any, *argument_types: Any) -> int:
    """Compile a Numba function that returns nothing, and return its address for `call`."""
    function.compile(argument_types)
    compiled = function.overloads[argument_types]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def call(_typing: Any, address: Any, arguments: Any) -> Any:
    """Call the function at `address`. The tuple's types must be those it was compiled for."""
    kinds = tuple(arguments)

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        convention = context.call_conv
        function_type = convention.get_function_type(types.none, kinds)
        function = builder.inttoptr(values[0], function_type.as_pointer())
        unpacked = cgutils.unpack_tuple(builder, values[1])
        status, _ = convention.call_function(builder, function, types.none, kinds, unpacked)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)

    return types.void(types.int64, arguments), emit


@intrinsic
def call_python(_typing: Any, identity: Any, number: Any) -> Any:
    """Call the Python object whose `id` is `identity` with one integer."""

    def emit(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        python = context.get_python_api(builder)
        argument = python.long_from_longlong(values[1])
        result = python.call_function_objargs(builder.inttoptr(values[0], python.pyobj), [argument])
        python.decref(argument)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        python.decref(result)

    return types.void(types.int64, types.int64), emit


@intrinsic
def check_signals(_typing: Any) -> Any:
    """Run Python's signal handlers, so that Ctrl-C raises KeyboardInterrupt here."""

    def emit(context: Any, builder: Any, _signature: Any, _values: Any) -> None:
        signature = ir.FunctionType(ir.IntType(32), [])
        check = cgutils.get_or_insert_function(builder.module, signature, "PyErr_CheckSignals")
        with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, builder.call(check, []))):
            context.call_conv.return_exc(builder)

    return types.void(), emit


def caster(target: Any) -> Callable[[int], Any]:
    """Make a compiled function that turns an address into a pointer or record of type `target`."""

    def from_address(_typing: Any, address: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], context.get_value_type(target))

        return target(types.int64), emit

    return intrinsic(from_address)


floats_at = caster(POINTER)
