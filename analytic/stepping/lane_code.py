"""The machine code of `lanes`."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from .lanes import BLOCK, load, magnitude, store, total

_VECTOR = ir.VectorType(ir.DoubleType(), BLOCK)
_INDEX = ir.IntType(32)
_ARITHMETIC = {
    operator.add: "fadd",
    operator.sub: "fsub",
    operator.mul: "fmul",
    operator.truediv: "fdiv",
}


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()


def declare() -> None:
    """Teach numba the type, its functions and its arithmetic."""
    register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
    type_callable(load)(lambda _: lambda array, index: _LANES)
    type_callable(store)(lambda _: lambda array, index, lanes: types.void)
    type_callable(total)(lambda _: lambda lanes: types.float64)
    type_callable(magnitude)(lambda _: lambda lanes: _LANES)
    lower_builtin(load, types.Array, types.Integer)(_load)
    lower_builtin(store, types.Array, types.Integer, _LanesType)(_store)
    lower_builtin(total, _LanesType)(_total)
    lower_builtin(magnitude, _LanesType)(_magnitude)
    for operation, instruction in _ARITHMETIC.items():
        _declare_operator(operation, instruction)


def _declare_operator(operation: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        operands = (_spread(builder, argument) for argument in arguments)
        return getattr(builder, instruction)(*operands, flags=("contract",))

    type_callable(operation)(lambda _: lambda a, b: _LANES if _LANES in (a, b) else None)
    for kinds in ((_LanesType, _LanesType), (_LanesType, types.Float), (types.Float, _LanesType)):
        lower_builtin(operation, *kinds)(emit)


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _VECTOR:
        return value
    single = builder.insert_element(_VECTOR(None), value, _INDEX(0))
    return builder.shuffle_vector(single, single, ir.VectorType(_INDEX, BLOCK)(None))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments), align=8)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
    return context.get_dummy_value()


def _total(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    lanes, width = arguments[0], BLOCK
    while width := width // 2:
        halves = (list(range(start, start + width)) for start in (0, width))
        masks = (ir.VectorType(_INDEX, width)(half) for half in halves)
        lanes = builder.fadd(*(builder.shuffle_vector(lanes, lanes, mask) for mask in masks))
    return builder.extract_element(lanes, _INDEX(0))


def _magnitude(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    fabs = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{BLOCK}f64")
    return builder.call(fabs, arguments)
