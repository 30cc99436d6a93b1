"""Opening a file, with a message for each way in which that fails."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from lnloss.errors import InputError

_SHARING_VIOLATION, _LOCK_VIOLATION = 32, 33


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file, for reading. A failure while it is being read becomes an InputError too."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Save the claims to a file first.")
        with _open(path) as file:
            yield file
    except OSError as error:
        raise _explained(error, path) from error


def _explained(error: OSError, path: Path) -> InputError:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return InputError(f"There is no file {path}. Check the name and the folder.")
    code = getattr(error, "winerror", None)
    # Reading a locked part of an open file fails with a bare "permission denied" on Windows.
    locked_part = sys.platform == "win32" and code is None and error.errno == errno.EACCES
    if code in (_SHARING_VIOLATION, _LOCK_VIOLATION) or locked_part or error.errno in (errno.EBUSY, errno.EAGAIN):
        return InputError(f"{path.name} is locked by another program, probably Excel. Close it there, or open a copy.")
    if isinstance(error, PermissionError):
        return InputError(f"You do not have permission to read {path}. Ask its owner for access, or for a copy.")
    return InputError(f"{path} could not be read: {error.strerror or error}. Copy it to this computer and try again.")


if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import wintypes

    def _open(path: Path) -> BinaryIO:
        """Unlike open(), this lets others keep the right to delete the file, which Excel holds on synced folders."""
        generic_read, share_everything, open_existing = 0x80000000, 7, 3
        create = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        word, pointer = wintypes.DWORD, wintypes.LPVOID
        create.argtypes = wintypes.LPCWSTR, word, word, pointer, word, word, wintypes.HANDLE
        create.restype = wintypes.HANDLE
        handle = create(str(path), generic_read, share_everything, None, open_existing, 0, None)
        if handle == wintypes.HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")

else:

    def _open(path: Path) -> BinaryIO:
        return path.open("rb")
