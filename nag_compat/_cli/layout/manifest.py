"""Writing a layout's files, and knowing them again, so that nothing else is ever replaced."""

import hashlib
import os
import re
from contextlib import suppress
from pathlib import Path

#: The list of what a layout holds, each with its digest, by which a later one knows it.
MANIFEST = ".nag-compat-layout"
_TITLE = "# The files that nag-compat layout has made, and may replace."
_INSIDE = re.compile(r"\w[\w.]*(/\w[\w.]*)+")
#: Release 1.2 made one width at a time, so these folders may be layouts of their own.
_INNER_LAYOUTS = "lp64", "ilp64"
#: Files of more bytes than this are libraries, which are stored once under all their names.
_LARGE = 2**17

#: The contents of files, by their paths.
Files = dict[str, bytes]


class LayoutError(Exception):
    """The folder cannot be filled, and has been left as it was."""


def within(folder: str, files: Files) -> Files:
    """Give the same files, in a folder."""
    return {f"{folder}/{name}": data for name, data in files.items()}


def fill(folder: Path, files: Files) -> None:
    """Write the files, and remove those of an earlier layout that are no longer wanted."""
    ours = _made_earlier(folder)
    for name in _INNER_LAYOUTS:
        # As a link, it could make two files of the layout into one.
        if (folder / name).is_symlink():
            raise _in_the_way(folder / name)
        ours |= {f"{name}/{path}": digest for path, digest in _made_earlier(folder / name).items()}
    for name in files:
        _check_free(folder, name, name in ours)
    # The manifest comes first and covers both layouts, so that an interrupted run can be repeated.
    digests = {data: _digest(data) for data in set(files.values())}
    entries = {*ours.items(), *((name, digests[data]) for name, data in files.items())}
    lines = [_TITLE, *(f"{digest}  {name}" for name, digest in sorted(entries)), ""]
    _write(folder / MANIFEST, "\n".join(lines).encode())
    written: dict[bytes, Path] = {}
    for name, data in files.items():
        _write(folder / name, data, written.get(data))
        if len(data) > _LARGE:
            written[data] = folder / name
    for name in ours.keys() - files.keys() | {f"{inner}/{MANIFEST}" for inner in _INNER_LAYOUTS}:
        (folder / name).unlink(missing_ok=True)


def _made_earlier(folder: Path) -> dict[str, str]:
    """Give the files that are still as an earlier layout left them, each with its digest."""
    manifest = folder / MANIFEST
    if not os.path.lexists(manifest):
        return {}
    entries = manifest.read_text(errors="replace").splitlines()
    if entries[:1] != [_TITLE]:
        raise _in_the_way(manifest)
    ours = {}
    by_inode: dict[tuple[int, int], str] = {}
    for entry in entries[1:]:
        digest, _, name = entry.partition("  ")
        path = folder / name
        if _INSIDE.fullmatch(name) and path.is_file() and not path.is_symlink():
            status = path.stat()
            if (inode := (status.st_dev, status.st_ino)) not in by_inode:
                by_inode[inode] = _digest(path.read_bytes())
            if by_inode[inode] == digest:
                ours[name] = digest
    return ours


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _check_free(folder: Path, name: str, is_ours: bool) -> None:
    if not is_ours and os.path.lexists(folder / name):
        raise _in_the_way(folder / name)
    for parent in Path(name).parents:
        if os.path.lexists(folder / parent) and not (folder / parent).is_dir():
            raise _in_the_way(folder / parent)


def _in_the_way(path: Path) -> LayoutError:
    return LayoutError(
        f"{path} was not made by this command, or has been changed since. Nothing has been "
        "written: choose another folder, or move that file."
    )


def _write(path: Path, data: bytes, twin: Path | None = None) -> None:
    """Replace a file whole, or not at all: by a hard link to its twin, if that is possible."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        if twin:
            with suppress(OSError):
                part.hardlink_to(twin)
        if not part.exists():
            part.touch(0o777 if data.startswith((b"\x7fELF", b"#!")) else 0o666)
            part.write_bytes(data)
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)
