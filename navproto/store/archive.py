"""Nested records of arrays in a zip file: .npy members and JSON, never a pickle. Zip checksums guard them."""

import dataclasses
import json
import tokenize
import typing
import zipfile
import zlib
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

# What reading a damaged archive may raise.
DAMAGE = (zipfile.BadZipFile, zlib.error, tokenize.TokenError, KeyError, ValueError, TypeError, EOFError, OSError,
          RuntimeError, SyntaxError, MemoryError)  # fmt: skip


def write_manifest(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> None:
    """Write it last: damage that cuts the list of members short then loses it too, and so is noticed."""
    archive.writestr("manifest.json", json.dumps(manifest, indent=1))


def read_manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    return dict(json.loads(archive.read("manifest.json")))


def check_names(archive: zipfile.ZipFile, but: tuple[str, ...] = ()) -> None:
    """No checksum covers a member's name, and a field whose name is damaged would take its default in silence."""
    for member in archive.infolist():
        if not member.filename.startswith(but):
            archive.open(member).close()  # this compares the name's two copies


def _fields(kind: Any) -> dict[str, Any]:
    """The field types of a dataclass or named tuple; nothing for other types."""
    is_record = dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")
    return typing.get_type_hints(kind) if is_record else {}


def write_record(archive: zipfile.ZipFile, name: str, record: Any, *, compress: bool = False) -> None:
    """Arrays become `name/field.npy`, records `name/field/`, and all else `name/values.json`."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    archive.compression, archive.compresslevel = method, 1
    values = {}
    for field, kind in _fields(type(record)).items():
        value = getattr(record, field)
        if isinstance(value, np.ndarray):
            with archive.open(f"{name}/{field}.npy", "w", force_zip64=True) as member:
                np.save(member, value, allow_pickle=False)
        elif _fields(kind):
            write_record(archive, f"{name}/{field}", value, compress=compress)
        else:
            values[field] = value
    if values:
        archive.writestr(f"{name}/values.json", json.dumps(values, separators=(",", ":")))


def read_record(archive: zipfile.ZipFile, name: str, kind: type[T], layouts: tuple[Any, ...] = ()) -> T:
    """Arrays come back writable, and typed as the equal one of `layouts`: Numba compiles anew for any other."""
    members = archive.NameToInfo
    values = json.loads(archive.read(f"{name}/values.json")) if f"{name}/values.json" in members else {}
    for field, field_kind in _fields(kind).items():
        member_name = f"{name}/{field}"
        if field in values or not any(stored.startswith((f"{member_name}.", f"{member_name}/")) for stored in members):
            continue  # it is left to its default, and is an error if it has none
        if _fields(field_kind):
            values[field] = read_record(archive, member_name, field_kind, layouts)
        else:
            with archive.open(f"{member_name}.npy") as member:
                array = np.lib.format.read_array(member, allow_pickle=False)
                if member.read(1):  # reaching the end is what verifies the checksum
                    raise zipfile.BadZipFile(f"{field} has a damaged header")
            values[field] = array.view(next((layout for layout in layouts if layout == array.dtype), array.dtype))
    return kind(**values)
