"""The functions of lib@NAME@.so, on Arrow arrays. Written by `carrier build --lib`.

Each takes PyArrow arrays, Polars series, Awkward and NumPy arrays, lists and scalars, and gives a
PyArrow array. A pickled function holds the whole library, so a process that loads one needs only PyArrow.
"""

import ctypes
import hashlib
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


_Release = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def _from_numpy(values: Any) -> pa.Array:
    flat = values.reshape(-1)
    array = pa.array(flat if flat.dtype.isnative else flat.astype(flat.dtype.newbyteorder("=")))
    numpy = sys.modules["numpy"]
    for axis in range(values.ndim - 1, 0, -1):
        rows = int(numpy.prod(values.shape[:axis]))
        array = pa.LargeListArray.from_arrays(numpy.arange(rows + 1, dtype="int64") * values.shape[axis], array)
    return array


def _to_arrow(value: Any) -> tuple[pa.Array | pa.ChunkedArray, bool]:
    """The value as a column, and whether that column's one row is the value."""
    numpy, awkward = sys.modules.get("numpy"), sys.modules.get("awkward")
    if isinstance(value, pa.Array | pa.ChunkedArray):
        return value, False
    if isinstance(value, pa.Scalar):
        return pa.repeat(value, 1), True
    if isinstance(value, int | float | str) or value is None:
        return pa.array([value]), True
    if numpy and isinstance(value, numpy.ndarray | numpy.generic):
        return _from_numpy(value), value.ndim == 0
    if awkward and isinstance(value, awkward.Array):
        return awkward.to_arrow(value, extensionarray=False), False
    if hasattr(value, "__arrow_c_stream__"):
        return pa.chunked_array(value), False
    return pa.array(value), False


def _lend(value: Any, lent: list[_Schema | _Array]) -> Any:
    """A pointer to the value as a `struct CarrierArgument`. What must be released is added to `lent`."""
    try:
        column, is_scalar = _to_arrow(value)
    except (pa.ArrowException, TypeError, OverflowError) as error:
        raise CarrierError(f"DOMAIN ERROR: this {type(value).__name__} is no array: {error}") from error
    chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
    schema, arrays = _lend_type(column.type, lent), (_Array * len(chunks))()
    for chunk, array in zip(chunks, arrays, strict=True):
        lent.append(array)
        chunk._export_to_c(ctypes.addressof(array))
    return ctypes.byref(_Argument(ctypes.addressof(schema), ctypes.addressof(arrays), len(chunks), is_scalar))


def _lend_type(datatype: pa.DataType, lent: list[_Schema | _Array]) -> _Schema:
    schema = _Schema()
    lent.append(schema)
    datatype._export_to_c(ctypes.addressof(schema))
    return schema


def _open(image: bytes) -> ctypes.CDLL:
    """Loads a library from its bytes, so that neither a path nor an older build of it matters."""
    try:
        # The file stays open: the loader would take another library under the same path for this one.
        descriptor = ctypes.CDLL(None).memfd_create(f"lib{_NAME}.so".encode(), 1)
        with open(descriptor, "wb", closefd=False) as file:
            file.write(image)
        return ctypes.CDLL(f"/proc/self/fd/{descriptor}")
    except (OSError, ValueError, AttributeError):
        with tempfile.NamedTemporaryFile(suffix=".so") as copy:
            copy.write(image)
            copy.flush()
            return ctypes.CDLL(copy.name)


class _Library:
    """The shared library. An unpickled one is loaded by its first call, so a scheduler that passes it on runs nothing."""

    def __init__(self, key: str, source: str, image: bytes) -> None:
        self.parcel: dict[str, Any] = {"key": key, "source": source, "image": image, "__name__": key}
        self.functions = {name: kind(name, symbol, doc) for name, (kind, symbol, doc) in _EXPORTS.items()}
        self.error = CarrierError
        self.lock = threading.Lock()
        self.code: ctypes.CDLL | None = None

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
    def __init__(self, name: str, symbol: str, doc: str) -> None:
        self.__name__, self.__doc__, self._symbol = name, doc, symbol

    def __repr__(self) -> str:
        return f"<compiled function {_NAME}.{self.__name__}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.methodcaller("function", self.__name__), (_LIBRARY,)

    def _call(self, values: tuple[Any, ...], datum_rank: int, datatype: pa.DataType | None) -> pa.Array:
        if not isinstance(datatype, pa.DataType | None):
            raise TypeError(f"type must be a PyArrow type, such as pa.int32(), not {datatype!r}")
        datum = ctypes.c_int64(max(-(2**63), min(operator.index(datum_rank), 2**63 - 1)))
        array, schema = _Array(), _Schema()
        lent: list[_Schema | _Array] = [array, schema]
        try:
            arguments = [_lend(value, lent) for value in values]
            wanted = None if datatype is None else ctypes.byref(_lend_type(datatype, lent))
            _LIBRARY.run(self._symbol, *arguments, datum, wanted, ctypes.byref(array), ctypes.byref(schema))
            return pa.Array._import_from_c(ctypes.addressof(array), ctypes.addressof(schema))
        finally:
            for structure in lent:
                if structure.release:
                    _Release(structure.release)(ctypes.addressof(structure))


class _Monadic(_Function):
    def __call__(self, right: Any, /, datum_rank: int = 0, *, type: pa.DataType | None = None) -> pa.Array:
        return self._call((right,), datum_rank, type)


class _Dyadic(_Function):
    def __call__(self, left: Any, right: Any, /, datum_rank: int = 0, *, type: pa.DataType | None = None) -> pa.Array:
        return self._call((left, right), datum_rank, type)


def _adopt(parcel: dict[str, Any]) -> _Library:
    """The process's one copy of this library: from a pickle, or from the files of an import."""
    if "image" not in parcel:
        with open(__file__, encoding="utf-8") as text:
            source = text.read()
        with open(os.path.join(os.path.dirname(__file__), f"lib{_NAME}.so"), "rb") as file:
            image = file.read()
        parcel = {"key": f"_carrier_{hashlib.sha256(image).hexdigest()[:32]}", "source": source, "image": image}
    holder: Any = types.ModuleType(parcel["key"])
    holder.library = _Library(parcel["key"], parcel["source"], parcel["image"])
    library: _Library = sys.modules.setdefault(parcel["key"], holder).library
    return library


# The functions are declared here and found by __getattr__, so that none hides a built-in from the code above.
_EXPORTS: dict[str, tuple[type[_Function], str, str]] = {}
# FUNCTIONS

_LIBRARY = _adopt(globals())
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
