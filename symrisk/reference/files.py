"""Writing a file so that a failure, or an interruption, leaves the old one as it was."""

import os
import shutil
import uuid
from pathlib import Path
from typing import Any

from symrisk.errors import InvalidInputError


def as_path(path: Any) -> Path:
    """`path`, which has to be the name of a file."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InvalidInputError(f"a path must be text or a Path, not {path!r}")
    return Path(path)


def writable(path: Any) -> Path:
    """The file behind `path`, checked before any long work is done for it."""
    named = as_path(path)
    target = named if named.exists() and not named.is_file() else named.resolve()
    if target.is_dir():
        raise InvalidInputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InvalidInputError(f"cannot write {path}: there is no folder {named.parent}")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InvalidInputError(f"cannot write {path}: permission denied")
    return target


def write_whole(path: Any, text: str) -> None:
    """Write UTF-8 to a new file beside `path`, and rename it. A device or a pipe is written to as it is."""
    target, data = writable(path), text.encode()
    if target.exists() and not target.is_file():
        target.write_bytes(data)
        return
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
