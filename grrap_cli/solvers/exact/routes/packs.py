"""Eight doubles as one value in a kernel, which the processor adds or multiplies at once.

The Newton step's loops are so short that the compiler's own vectorizing spends most of its time on
their ends. An array that is read in packs is padded, as nothing here checks an index.
"""

import math
from collections.abc import Callable
from typing import Any, NewType, SupportsIndex, cast

import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic, models, register_model

from grrap_cli.compiled import Floats

WIDTH = 8
Pack = NewType("Pack", object)

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _PackType(types.Type):  # type: ignore[misc]
    pass


_PACK = _PackType("pack")
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def padded_zeros(*shape: int) -> Floats:
    """Its rows are lengthened to whole packs, none of which straddles two cache lines."""
    shape = (*shape[:-1], -(-shape[-1] // WIDTH) * WIDTH)
    room = np.zeros(math.prod(shape) + WIDTH)
    start = -room.ctypes.data // room.itemsize % WIDTH
    return room[start : start + math.prod(shape)].reshape(shape)


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), _VECTOR.as_pointer())


def _zeros(_: Any) -> Any:
    return _PACK(), lambda *_: _VECTOR([0.0] * WIDTH)


def _load(_: Any, array: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return _PACK(array, types.int64), emit


def _store(_: Any, array: Any, at: Any, pack: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=8)

    return types.void(array, types.int64, _PACK), emit


def _add_scaled(_: Any, base: Any, factor: Any, pack: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        index = ir.IntType(32)
        first = builder.insert_element(_VECTOR(None), values[1], index(0))
        factors = builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))
        product = builder.fmul(factors, values[2], flags=["contract"])
        return builder.fadd(values[0], product, flags=["contract"])

    return _PACK(_PACK, types.float64, _PACK), emit


zeros = cast(Callable[[], Pack], intrinsic(_zeros))
load = cast(Callable[[Floats, SupportsIndex], Pack], intrinsic(_load))
"""From a contiguous array, at an index that counts through all its rows."""
store = cast(Callable[[Floats, int, Pack], None], intrinsic(_store))
add_scaled = cast(Callable[[Pack, float, Pack], Pack], intrinsic(_add_scaled))
"""base + factor * pack."""
