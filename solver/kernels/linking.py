"""Calls by address, so that an operator or a strategy compiles alone, in seconds."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils, types
from numba.extending import intrinsic

from .compiler import cached_kernel, kernel

# Their machine code lives as long as they do.
_compiled: list[Any] = []


def address_of(function: Callable[..., Any], returns_count: bool, examples: tuple[Any, ...]) -> int:
    """Compile a function for arguments like these. Only ours are cached: we see when they change."""
    function = getattr(function, "py_func", function)
    signature = (types.int64 if returns_count else types.none)(*map(numba.typeof, examples))
    is_ours = (function.__module__ or "").startswith(f"{__package__}.")
    dispatcher: Any = cached_kernel(function, signature) if is_ours else kernel(function)
    dispatcher.compile(signature)
    _compiled.append(result := dispatcher.overloads[signature.args])
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def _call(returned: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        convention, kinds = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(returned, kinds).as_pointer()
        function, given = (
            builder.inttoptr(values[0], pointer),
            cgutils.unpack_tuple(builder, values[1]),
        )
        status, result = convention.call_function(builder, function, returned, kinds, given)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return returned(address, arguments), generate


@intrinsic
def call_at(context: Any, address: Any, arguments: Any) -> Any:
    """Nothing checks that the tuple `arguments` has the types that the function was compiled for."""
    return _call(types.none, address, arguments)


@intrinsic
def count_at(context: Any, address: Any, arguments: Any) -> Any:
    """As `call_at`, for a function that returns a count."""
    return _call(types.int64, address, arguments)
