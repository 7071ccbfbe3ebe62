"""Every text that a page under AppTest shows. Maps and other components draw their own, out of its sight."""

import json

import pyarrow as pa

_TEXT_FIELDS = {"label", "body", "help", "placeholder", "options", "content", "text", "title", "delta", "description"}
_CODE = {"html", "component_instance", "bidi_component", "iframe"}


def shown_texts(app):
    texts = []
    for node in (*app.main, *app.sidebar):
        if node.type in _CODE or node.proto is None:
            continue
        texts += _in_proto(node.proto)
        if node.type == "dataframe":
            texts += _in_json(json.loads(node.proto.columns or "{}"))
            texts += _in_cells(node.value.to_numpy().ravel())
        elif "vega" in node.type:
            texts += _in_chart(node.proto)
    return [text for text in texts if text]


def _in_proto(message):
    for field, value in message.ListFields():
        for each in value if field.is_repeated else [value]:
            if hasattr(each, "ListFields"):
                yield from _in_proto(each)
            elif field.name in _TEXT_FIELDS and isinstance(each, str):
                yield each


def _in_json(value, names=("label", "help", "title", "text"), shown=False):
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _in_json(inner, names, name in names)
    elif isinstance(value, list):
        for inner in value:
            yield from _in_json(inner, names, shown)
    elif shown and isinstance(value, str):
        yield value


def _in_cells(cells):
    return [cell for cell in cells if isinstance(cell, str) and not cell.startswith("#")]


def _in_chart(proto):
    yield from _in_json(json.loads(proto.spec), ("title", "subtitle", "text", "domain"))
    for data in (proto.data.data, *(dataset.data.data for dataset in proto.datasets)):
        if data:
            for column in pa.ipc.open_stream(data).read_all().columns:
                yield from _in_cells(column.to_pylist())
