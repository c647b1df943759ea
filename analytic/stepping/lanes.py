"""A numba value that holds one number for each pole of a block, in vector registers.

Left to itself, the compiler does not vectorize a recurrence across the poles. With this type the
recurrence reads like scalar code, and runs several times faster. Arithmetic mixes lanes and floats.
These functions exist only inside compiled code.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from .contours import BLOCK

_VECTOR = ir.VectorType(ir.DoubleType(), BLOCK)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    single = builder.insert_element(_VECTOR(None), value, _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, BLOCK)(None))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(array, types.intp), emit


def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, _LANES), emit


def _total(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, width = arguments[0], BLOCK
        while width := width // 2:
            halves = (list(range(start, start + width)) for start in (0, width))
            masks = (ir.VectorType(_INDEX, width)(half) for half in halves)
            lanes = builder.fadd(*(builder.shuffle_vector(lanes, lanes, mask) for mask in masks))
        return builder.extract_element(lanes, _INDEX(0))

    return types.float64(_LANES), emit


def _magnitude(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        fabs = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{BLOCK}f64")
        return builder.call(fabs, arguments)

    return _LANES(_LANES), emit


def _define(operation: Any, instruction: str) -> None:
    def typed(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            operands = (_spread(builder, argument) for argument in arguments)
            return getattr(builder, instruction)(*operands, flags=("contract",))

        return _LANES(*(kind if kind == _LANES else types.float64 for kind in (left, right))), emit

    apply = intrinsic(typed)

    def choose(left: Any, right: Any) -> Any:
        return (lambda left, right: apply(left, right)) if _LANES in (left, right) else None

    overload(operation, strict=False)(choose)


load = intrinsic(_load)  # load(array, index): the block that starts there, with no bounds check
store = intrinsic(_store)  # store(array, index, lanes)
total = intrinsic(_total)  # the sum over the lanes
magnitude = intrinsic(_magnitude)  # the absolute value of each lane
_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
