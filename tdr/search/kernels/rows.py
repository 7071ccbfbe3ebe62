"""Arrays of records as bare addresses.

numba passes an array as seven words, and tests each index for being negative. `Rows` are one word, and are
indexed without a test. The tests run the kernels on real arrays too, with every index checked.
"""

import operator
from typing import Any

from numba.core import cgutils, types
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, models, register_model


class Rows(types.Type):
    """The address of a table's first row. A row is a record of numba's, or `_Fixed`."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Rows{record._code}")

    @property
    def key(self) -> Any:
        return self.record


register_model(Rows)(models.OpaqueModel)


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
    record = call.args[0].record
    offset = builder.mul(arguments[1], context.get_constant(types.intp, record.size), flags=["nsw"])
    return builder.bitcast(builder.gep(arguments[0], [offset], inbounds=True), context.get_value_type(record))


@lower_builtin(operator.setitem, Rows, types.Integer, types.Record)
def _set_row(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    size = context.get_constant(types.intp, call.args[2].size)
    cgutils.raw_memcpy(builder, _get_row(context, builder, call, arguments), arguments[2], size, 1)
    return context.get_dummy_value()
