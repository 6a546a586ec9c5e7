"""The functions of lib@NAME@.so, on Arrow arrays. Written by `carrier build --lib`.

Each takes PyArrow arrays, Polars series, Awkward and NumPy arrays, lists and scalars, and gives a
PyArrow array. An argument whose fields it reads may be records, a table or a dict of columns.
Its keywords are `datum_rank`, `type` for the result's, `fields` for those to unpack, and `nulls="drop"`.
A pickled function holds the whole library, so a process that loads one needs only PyArrow.
"""

import ctypes
import hashlib
import inspect as _inspect
import operator
import os
import sys
import tempfile
import threading
import types
from typing import Any

import pyarrow as pa

_NAME = "@NAME@"

# What a pickle evaluates: the library if the process has it already, and else this module's text first.
_UNPACK = "(__import__('sys').modules.get(key) or exec(source, globals()) or sys.modules[key]).library"


class CarrierError(Exception):
    """An error in a call, with Carrier's diagnostic as its text."""

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.methodcaller("error", *self.args), (_LIBRARY,)


class _Schema(ctypes.Structure):
    _fields_ = (("head", ctypes.c_int64 * 7), ("release", ctypes.c_void_p), ("private_data", ctypes.c_void_p))


class _Array(ctypes.Structure):
    _fields_ = (("head", ctypes.c_int64 * 8), ("release", ctypes.c_void_p), ("private_data", ctypes.c_void_p))


class _Argument(ctypes.Structure):
    _fields_ = (
        ("schema", ctypes.c_void_p),
        ("chunks", ctypes.c_void_p),
        ("chunk_count", ctypes.c_int64),
        ("is_scalar", ctypes.c_int64),
    )


class _Literal:
    """A column whose one row is the argument."""

    def __init__(self, column: Any) -> None:
        self.column = column


class _Signature(_inspect.Signature):
    """It lists no keywords, as DuckDB wants a column for each parameter, and yet lets `functools.partial` bind them."""

    def bind_partial(self, /, *values: Any, **keywords: Any) -> _inspect.BoundArguments:
        return super().bind_partial(*values)


_Release = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def _from_numpy(values: Any) -> pa.Array:
    flat = values.reshape(-1)
    array = pa.array(flat if flat.dtype.isnative else flat.astype(flat.dtype.newbyteorder("=")))
    numpy = sys.modules["numpy"]
    for axis in range(values.ndim - 1, 0, -1):
        rows = int(numpy.prod(values.shape[:axis]))
        array = pa.LargeListArray.from_arrays(numpy.arange(rows + 1, dtype="int64") * values.shape[axis], array)
    return array


def _is_a(value: Any, module: str, *classes: str) -> bool:
    """Whether it is of a class of a module, which is not imported for that."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in classes))


def _from_table(table: pa.Table) -> pa.ChunkedArray:
    return pa.chunked_array([batch.to_struct_array() for batch in table.to_batches()], pa.struct(table.schema))


def _from_columns(columns: list[tuple[str, Any]], wanted: set[str]) -> tuple[pa.ChunkedArray, bool]:
    """Those that are not wanted keep only their names, for an error to list."""
    used = {at: _to_arrow(column, set()) for at, (name, column) in enumerate(columns) if name.lower() in wanted}
    if len({is_scalar for _, is_scalar in used.values()}) > 1:
        raise TypeError("some of its fields are columns, and some are single values")
    first, is_scalar = next(iter(used.values()), ((), False))
    arrays = [used[at][0] if at in used else pa.nulls(len(first)) for at in range(len(columns))]
    table = pa.table(arrays, [name for name, _ in columns])
    return _from_table(table), is_scalar


def _from_polars(series: Any, wanted: set[str]) -> pa.ChunkedArray:
    """Arrow has no integers of 128 bits. Those that are used become decimals, and the others floats."""
    polars = sys.modules["polars"]

    def in_arrow(dtype: Any, is_used: bool) -> Any:
        if isinstance(dtype, polars.Struct):
            fields = [(field.name, field.dtype) for field in dtype.fields]
            return polars.Struct({name: in_arrow(own, is_used and name.lower() in wanted) for name, own in fields})
        if isinstance(dtype, polars.List):
            return polars.List(in_arrow(dtype.inner, is_used))
        if isinstance(dtype, polars.Array):
            return polars.Array(in_arrow(dtype.inner, is_used), dtype.size)
        if str(dtype) in ("Int128", "UInt128"):
            return polars.Decimal(38, 0) if is_used else polars.Float64
        return dtype

    try:
        dtype = in_arrow(series.dtype, True)
        table = pa.table((series if dtype == series.dtype else series.cast(dtype)).to_frame())
    except polars.exceptions.PolarsError as error:
        raise TypeError(error) from error
    # PyArrow leaves an extension type that it does not know in the field, and gives the bare storage.
    if name := (table.field(0).metadata or {}).get(b"ARROW:extension:name"):
        raise TypeError(f"the meaning of the extension type {name.decode()} is not known here; pass its storage")
    return table.column(0)


def _polars_arguments(columns: list[Any], count: int) -> list[Any]:
    """What several expressions give: the arguments, or else the fields of one. A literal has one row, for all."""
    rows = max((len(column) for column in columns if len(column) != 1), default=1)
    if len(columns) != count:
        repeated = [column if len(column) == rows else column.new_from_index(0, rows) for column in columns]
        return [sys.modules["polars"].DataFrame(repeated)]
    # In a batch of one row, only its name tells a literal from a column.
    are_literals = [len(column) == 1 and (rows != 1 or column.name == "literal") for column in columns]
    if all(are_literals):
        return columns
    return [_Literal(column) if is_one else column for column, is_one in zip(columns, are_literals, strict=True)]


def _without_other_fields(value: Any, wanted: set[str]) -> Any:
    """Lists of dicts, in which the fields that are not wanted keep only their names."""
    if isinstance(value, dict):
        return {name: field if str(name).lower() in wanted else None for name, field in value.items()}
    return [_without_other_fields(item, wanted) for item in value] if isinstance(value, list | tuple) else value


def _to_arrow(value: Any, wanted: set[str]) -> tuple[pa.Array | pa.ChunkedArray, bool]:
    """The value as a column, and whether that column's one row is the value. Of a record, only some fields matter."""
    if isinstance(value, pa.Array | pa.ChunkedArray):
        return value, False
    if isinstance(value, _Literal):
        return _to_arrow(value.column, wanted)[0], True
    if isinstance(value, pa.Scalar):
        return pa.repeat(value, 1), True
    if isinstance(value, list | tuple) and not value and not wanted:
        # Without a type it would be a column of no rows.
        return pa.array([], pa.int64()), False
    if isinstance(value, int | float | str | bytes | bytearray) or value is None:
        return pa.array([value]), True
    if _is_a(value, "datetime", "date", "time", "timedelta") or _is_a(value, "decimal", "Decimal"):
        return pa.array([value]), True
    if _is_a(value, "numpy", "ndarray", "generic"):
        if value.dtype.names:
            return _from_columns([(name, value[name]) for name in value.dtype.names], wanted)
        return _from_numpy(value), value.ndim == 0
    if _is_a(value, "collections.abc", "Mapping") or _is_a(value, "pandas", "DataFrame"):
        return _from_columns([(str(name), column) for name, column in value.items()], wanted)
    if _is_a(value, "polars", "DataFrame"):
        return _from_columns([(column.name, column) for column in value.get_columns()], wanted)
    if _is_a(value, "polars", "Series"):
        return _from_polars(value, wanted), False
    if _is_a(value, "awkward", "Array", "Record"):
        used = [name for name in value.fields if name.lower() in wanted]
        if used and {name.lower() for name in used} == wanted and used != value.fields:
            value = value[used]
        is_one = _is_a(value, "awkward", "Record")
        layout = value.layout.array[value.layout.at : value.layout.at + 1] if is_one else value
        return sys.modules["awkward"].to_arrow(layout, extensionarray=False), is_one
    if isinstance(value, pa.Table | pa.RecordBatch):
        return _from_table(pa.table(value)), False
    if hasattr(value, "__arrow_c_stream__"):
        return pa.chunked_array(value), False
    try:
        return pa.array(value), False
    except (pa.ArrowException, TypeError, OverflowError):
        if not wanted:
            raise
        return pa.array(_without_other_fields(value, wanted)), False


def _lend(value: Any, names: list[str], fields: list[str] | None, nulls: str, lent: list[_Schema | _Array]) -> Any:
    """A pointer to the value as a `struct CarrierArgument`. What must be released is added to `lent`."""
    try:
        column, is_scalar = _to_arrow(value, {name.lower() for name in fields or names})
    except (pa.ArrowException, TypeError, OverflowError) as error:
        raise CarrierError(f"DOMAIN ERROR: this {type(value).__name__} is no array: {error}") from error
    chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
    described = column.type
    if fields is not None or nulls != "error":
        metadata = {"carrier:nulls": nulls} | ({} if fields is None else {"carrier:fields": "\n".join(fields)})
        described = pa.field("", column.type, metadata=metadata)
    schema, arrays = _lend_type(described, lent), (_Array * len(chunks))()
    for chunk, array in zip(chunks, arrays, strict=True):
        lent.append(array)
        chunk._export_to_c(ctypes.addressof(array))
    return ctypes.byref(_Argument(ctypes.addressof(schema), ctypes.addressof(arrays), len(chunks), is_scalar))


def _lend_type(datatype: pa.DataType | pa.Field, lent: list[_Schema | _Array]) -> _Schema:
    schema = _Schema()
    lent.append(schema)
    datatype._export_to_c(ctypes.addressof(schema))
    return schema


def _open(image: bytes) -> ctypes.CDLL:
    """Loads a library from its bytes, so that neither a path nor an older build of it matters."""
    try:
        with open(ctypes.CDLL(None).memfd_create(f"lib{_NAME}.so".encode(), 1), "wb") as file:
            file.write(image)
            file.flush()
            # The loader takes a path that it has seen for the same library, so each has a spelling of its own.
            detour = "".join("./" if byte & 1 else "/" for byte in os.urandom(64))
            return ctypes.CDLL(f"/proc/self/fd/{detour}{file.fileno()}")
    except (OSError, ValueError, AttributeError):
        with tempfile.NamedTemporaryFile(suffix=".so") as copy:
            copy.write(image)
            copy.flush()
            return ctypes.CDLL(copy.name)


class _Library:
    """The shared library. An unpickled one is loaded by its first call, so a scheduler that passes it on runs nothing."""

    def __init__(self, key: str, source: str, image: bytes) -> None:
        self.parcel: dict[str, Any] = {"key": key, "source": source, "image": image, "__name__": key}
        self.functions = {name: kind(name, symbol, doc, names) for name, (kind, symbol, doc, names) in _EXPORTS.items()}
        self.error = CarrierError
        self.lock = threading.Lock()
        self.code: ctypes.CDLL | None = None
        self.is_imported = False

    def __reduce__(self) -> tuple[Any, ...]:
        return eval, (_UNPACK, dict(self.parcel))

    def load(self) -> ctypes.CDLL:
        if self.code is None:
            with self.lock:
                self.code = self.code or _open(self.parcel["image"])
        return self.code

    def run(self, symbol: str, *arguments: Any) -> None:
        """Calls a C function, without the GIL."""
        code = self.load()
        if getattr(code, symbol)(*arguments):
            last_error = getattr(code, f"{_NAME}_last_error")
            last_error.restype = ctypes.c_char_p
            raise CarrierError(last_error().decode())

    def function(self, name: str) -> "_Function":
        return self.functions[name]


class _Function:
    _PARAMETERS: tuple[str, ...]

    def __init__(self, name: str, symbol: str, doc: str, unpacked: list[list[str]]) -> None:
        self.__name__, self.__doc__, self._symbol = name, doc, symbol
        self._unpacked = unpacked[-len(self._PARAMETERS) :]

    def __repr__(self) -> str:
        return f"<compiled function {_NAME}.{self.__name__}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.methodcaller("function", self.__name__), (_LIBRARY,)

    @property
    def __signature__(self) -> Any:
        kind = _inspect.Parameter.POSITIONAL_OR_KEYWORD
        return _Signature([_inspect.Parameter(name, kind) for name in self._PARAMETERS])

    def _fields(self, fields: Any) -> list[list[str] | None]:
        """For each argument, from one list for all that are unpacked, or from a list or None for each."""

        def are_names(names: Any) -> bool:
            return isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)

        if fields is None or are_names(fields):
            return [fields if names or not any(self._unpacked) else None for names in self._unpacked]
        is_pair = isinstance(fields, list | tuple) and len(fields) == len(self._unpacked)
        if not (is_pair and all(names is None or are_names(names) for names in fields)):
            raise TypeError(f"fields must be a list of names, or one for each argument, not {fields!r}")
        return list(fields)

    def _call(self, values: list[Any], datum_rank: int, datatype: pa.DataType | None, fields: Any, nulls: str) -> Any:
        if not isinstance(datatype, pa.DataType | None):
            raise TypeError(f"type must be a PyArrow type, such as pa.int32(), not {datatype!r}")
        if nulls not in ("error", "drop"):
            raise ValueError(f'nulls must be "error" or "drop", not {nulls!r}')
        datum = ctypes.c_int64(max(-(2**63), min(operator.index(datum_rank), 2**63 - 1)))
        array, schema = _Array(), _Schema()
        lent: list[_Schema | _Array] = [array, schema]
        try:
            sides = zip(values, self._unpacked, self._fields(fields), strict=True)
            arguments = [_lend(value, names, listed, nulls, lent) for value, names, listed in sides]
            wanted = None if datatype is None else ctypes.byref(_lend_type(datatype, lent))
            _LIBRARY.run(self._symbol, *arguments, datum, wanted, ctypes.byref(array), ctypes.byref(schema))
            return pa.Array._import_from_c(ctypes.addressof(array), ctypes.addressof(schema))
        finally:
            for structure in lent:
                if structure.release:
                    _Release(structure.release)(ctypes.addressof(structure))

    def _answer(
        self, values: list[Any], datum_rank: int, datatype: pa.DataType | None, fields: Any, nulls: str, dtype: Any
    ) -> Any:
        """Polars and Dask's data frames each want a series of their own. Polars shows itself by giving a `dtype`."""
        if dtype is not ...:
            polars = sys.modules["polars"]
            if len(values) == 1 and isinstance(values[0], list):
                values = _polars_arguments(values[0], len(self._PARAMETERS))
            if datatype is None and dtype is not None:
                datatype = polars.Series([], dtype=dtype).to_arrow().type
        if len(values) != len(self._PARAMETERS):
            raise TypeError(f"{self.__name__} takes a left and a right argument")
        result = self._call(values, datum_rank, datatype, fields, nulls)
        if dtype is not ...:
            return polars.Series(result)
        frames = [value for value in values if _is_a(value, "pandas", "Series", "DataFrame")]
        if frames and sys._getframe(2).f_globals.get("__name__", "").startswith("dask.dataframe."):
            pandas, index = sys.modules["pandas"], frames[0].index
            index, column = index if len(index) == len(result) else None, pandas.arrays.ArrowExtensionArray
            if pa.types.is_struct(result.type):
                fields = zip(result.type, result.flatten(), strict=True)
                return pandas.DataFrame({field.name: column(values) for field, values in fields}, index)
            return pandas.Series(column(result), index, name=self.__name__)
        return result


class _Monadic(_Function):
    _PARAMETERS = ("right",)

    def __call__(
        self,
        right: Any,
        /,
        datum_rank: int = 0,
        *,
        type: pa.DataType | None = None,
        fields: Any = None,
        nulls: str = "error",
        return_dtype: Any = ...,
    ) -> pa.Array:
        return self._answer([right], datum_rank, type, fields, nulls, return_dtype)


class _Dyadic(_Function):
    _PARAMETERS = ("left", "right")

    def __call__(
        self,
        left: Any,
        right: Any = ...,
        /,
        datum_rank: int = 0,
        *,
        type: pa.DataType | None = None,
        fields: Any = None,
        nulls: str = "error",
        return_dtype: Any = ...,
    ) -> pa.Array:
        return self._answer([left] if right is ... else [left, right], datum_rank, type, fields, nulls, return_dtype)


def _register(key: str, source: str, image: bytes) -> _Library:
    """The process's one library with this key. A pickle finds it by that."""
    holder: Any = types.ModuleType(key)
    holder.library = _Library(key, source, image)
    library: _Library = sys.modules.setdefault(key, holder).library
    return library


def _import() -> _Library:
    """Processes that import one file agree on its key, so that a pickle joins the import. Another import starts afresh."""
    with open(__file__, encoding="utf-8") as text:
        source = text.read()
    with open(os.path.join(os.path.dirname(__file__), f"lib{_NAME}.so"), "rb") as file:
        image = file.read()
    digest = hashlib.sha256(os.fsencode(os.path.realpath(__file__)) + image).hexdigest()
    library = _register(f"_carrier_{digest[:32]}", source, image)
    if library.is_imported:
        library = _register(f"_carrier_{os.urandom(16).hex()}", source, image)
    library.is_imported = True
    return library


# The functions are declared here and found by __getattr__, so that none hides a built-in from the code above.
_EXPORTS: dict[str, tuple[type[_Function], str, str, list[list[str]]]] = {}
# FUNCTIONS

# A pickle and the `carrier` package supply these, and an import does not.
_LIBRARY = _register(*map(globals().__getitem__, ("key", "source", "image"))) if "image" in globals() else _import()
__all__ = ["CarrierError"]
__all__.extend(_EXPORTS)
globals()["CarrierError"] = _LIBRARY.error
if _LIBRARY.parcel["key"] != __name__:
    _LIBRARY.run(f"{_NAME}_load_library")


def _find(name: str) -> _Function:
    if name not in _EXPORTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}; its functions are {', '.join(_EXPORTS)}")
    return _LIBRARY.function(name)


# Out of a type checker's sight, so that it still reports a name that is not declared.
globals()["__getattr__"] = _find


def __dir__() -> list[str]:
    return __all__
