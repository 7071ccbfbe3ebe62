"""Arrays of records as bare addresses.

numba passes an array as seven words, and tests each index for being negative. `rows(array)` is one word and is
indexed without a test, so kernels can be small functions that share a dozen tables. With NUMBA_BOUNDSCHECK=1 it
is the array itself, and every index is checked.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from tdr.search.kernels.jit import checks_bounds


class Rows(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Rows{record._code}")

    @property
    def key(self) -> Any:
        return self.record


register_model(Rows)(models.OpaqueModel)


@intrinsic
def rows(_typing: Any, array: Any) -> Any:
    def address(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(context.make_array(array)(context, builder, arguments[0]).data, cgutils.voidptr_t)

    if checks_bounds():
        return array(array), lambda _context, _builder, _signature, arguments: arguments[0]
    return Rows(array.dtype)(array), address


@infer_global(operator.getitem)
class _GetRow(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        table, index = arguments
        if isinstance(table, Rows) and isinstance(index, types.Integer):
            return signature(table.record, table, types.intp)
        return None


@infer_global(operator.setitem)
class _SetRow(AbstractTemplate):
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        table, index, row = arguments
        if isinstance(table, Rows) and isinstance(index, types.Integer) and row == table.record:
            return signature(types.none, table, types.intp, row)
        return None


@lower_builtin(operator.getitem, Rows, types.Integer)
def _get_row(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    first = builder.bitcast(arguments[0], context.get_value_type(call.args[0].record))
    return builder.gep(first, [arguments[1]], inbounds=True)


@lower_builtin(operator.setitem, Rows, types.Integer, types.Record)
def _set_row(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    size = context.get_constant(types.intp, call.args[2].size)
    cgutils.raw_memcpy(builder, _get_row(context, builder, call, arguments), arguments[2], size, 1)
    return context.get_dummy_value()
