"""Write a file whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]


def check_destination(
    path: PathLike, *, source: PathLike | None = None, overwrite: bool = False
) -> None:
    """Refuse a path that :func:`write_whole` would refuse, before any long work is done."""
    target = Path(path)
    if not target.exists():
        if not target.parent.is_dir():
            raise ValueError(f"Cannot write {target}: there is no folder {target.parent}.")
        return
    if source is not None and os.path.exists(source) and target.samefile(source):
        raise ValueError(f"Will not write over the input {target}. Choose another path.")
    if not target.is_file():
        raise ValueError(f"Cannot write {target}: it is not a regular file. Choose another path.")
    if not overwrite:
        raise ValueError(f"{target} already exists. Choose another path, or pass overwrite=True.")


def write_whole(
    path: PathLike, data: str | bytes, *, source: PathLike | None = None, overwrite: bool = False
) -> None:
    """Write ``data`` (text as UTF-8) beside ``path``, then move it into place in one step.

    The file ``source`` is never replaced, and another existing file only with ``overwrite``.
    """
    check_destination(path, source=source, overwrite=overwrite)
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(data.encode() if isinstance(data, str) else data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            check_destination(path, source=source, overwrite=overwrite)
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise ValueError(f"Cannot write {path}: {error.strerror}. Nothing was changed.") from error
    finally:
        if os.path.lexists(draft):
            draft.unlink()
