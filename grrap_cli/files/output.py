"""The one place where files are written: whole or not at all."""

import csv
import io
import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path

from grrap_cli.errors import InputError

DRAFTS = ".grrap-*.tmp"
"""The names of files while they are written. Only a killed process leaves one behind."""


def check_writable(path: Path) -> None:
    """Refuse now, before any long work, a path that `write_file` could not write."""
    try:
        if path.is_dir():
            raise InputError("this is a folder; name a file in it", str(path))
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("this file is read-only; choose another name", str(path))
        if not _is_stream(path):
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


def check_new(path: Path, force: bool) -> None:
    """As `check_writable`, and refuse to replace a file unless forced."""
    check_writable(path)
    if path.is_file() and not force:
        raise InputError("this file exists; choose another name, or add --force", str(path))


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def write_file(path: Path, content: str | bytes) -> None:
    """Write beside the file and rename, so that a crash leaves the old content or the new."""
    data = content.encode() if isinstance(content, str) else content
    target = path.resolve()
    draft = target.with_name(DRAFTS.replace("*", uuid.uuid4().hex))
    try:
        if _is_stream(path):
            path.write_bytes(data)
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([map(_inert, row) for row in rows])
    return buffer.getvalue()


def _inert(cell: object) -> object:
    if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{cell}"
    return cell


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which a rename would destroy."""
    return path.exists() and not path.is_file()


def _unwritable(path: Path, error: OSError) -> InputError:
    mend = "make its folder first" if isinstance(error, FileNotFoundError) else "choose another"
    return InputError(f"cannot write there: {error.strerror}; {mend}", str(path))
