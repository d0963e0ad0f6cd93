"""Looking into a store's files, and damaging them."""

import json
import zipfile


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def manifest_of(path):
    return json.loads(members(path)["manifest.json"])


def edit_manifest(path, **changes):
    content = members(path) | {"manifest.json": json.dumps(manifest_of(path) | changes)}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            archive.writestr(name, data)


def damage(path, prefix):
    """Changes a byte in the middle of the largest member whose name begins so."""
    with zipfile.ZipFile(path) as archive:
        member = max((m for m in archive.infolist() if m.filename.startswith(prefix)), key=lambda m: m.compress_size)
    data = bytearray(path.read_bytes())
    data[member.header_offset + 50 + len(member.filename) + member.compress_size // 2] ^= 0x55
    path.write_bytes(data)
