"""Read the tensors that ``torch.save`` wrote, without PyTorch and without running code from the file.

The file is a zip archive. Its member ``data.pkl`` describes each tensor as a stretch of a *storage*, and each
storage is a member that holds raw numbers.
"""

import math
import pickle
import zipfile
from collections import OrderedDict
from pathlib import Path
from typing import Any

import numpy as np

from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.errors import PitchspellError
from pitchspell.limits import MAX_FILE_BYTES


def read_tensors(path: Path) -> dict[str, Float32s]:
    """Return the tensors of a state dictionary, by name. Raise `PitchspellError` if the file is not one."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                tensors = _load(archive)
            return {name: np.asarray(tensor, np.float32) for name, tensor in tensors.items()}
        except Exception as error:  # a damaged archive or pickle can raise nearly anything
            raise PitchspellError("the file is damaged, or is not a state dictionary of PyTorch") from error


def _load(archive: zipfile.ZipFile) -> Any:
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise zipfile.LargeZipFile
    (description,) = (name for name in archive.namelist() if name.endswith("/data.pkl"))
    folder = description.removesuffix(".pkl")

    class Unpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            return _ALLOWED[f"{module}.{name}"]

        def persistent_load(self, storage: Any) -> Float32s:
            _, number, key, *_ = storage
            return np.frombuffer(archive.read(f"{folder}/{key}"), number)

    with archive.open(description) as file:
        return Unpickler(file).load()


def _tensor(
    storage: Float32s, start: int, shape: tuple[int, ...], strides: tuple[int, ...], *_: object
) -> Float32s:
    """Return a tensor that lies in its storage row by row, as all of PKSpell's do."""
    tensor = storage[start : start + math.prod(shape)].reshape(shape)
    if strides != tuple(step // tensor.itemsize for step in tensor.strides):
        raise pickle.UnpicklingError("a tensor is not contiguous")
    return tensor


# All that the pickle may name, and what stands in for each.
_ALLOWED = {
    "collections.OrderedDict": OrderedDict,
    "torch._utils._rebuild_tensor_v2": _tensor,
    "torch.FloatStorage": "<f4",
}
