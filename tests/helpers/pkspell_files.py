"""Small files of weights in the form that ``torch.save`` gives them, written without PyTorch."""

import zipfile

import numpy as np

from pitchspell.algorithms.pkspell.network import shapes


def random_tensors(units=5, signature_units=3, seed=0):
    random = np.random.default_rng(seed)
    return {
        name: random.normal(0, 0.7, shape).astype(np.float32)
        for name, shape in shapes(units, signature_units).items()
    }


def write_tensors(tensors, path):
    """All tensors share one storage, as those of a GRU do in the authors' file."""

    def numbers(values):
        return "(" + "".join(f"I{value}\n" for value in values) + "t"

    storage = np.concatenate([tensor.ravel() for tensor in tensors.values()]).astype("<f4")
    reference = f"(Vstorage\nctorch\nFloatStorage\nV0\nVcpu\nI{len(storage)}\ntQ"
    pickle, start = "ccollections\nOrderedDict\n(tR", 0
    for name, tensor in tensors.items():
        layout = numbers(tensor.shape) + numbers(step // tensor.itemsize for step in tensor.strides)
        pickle += f"V{name}\nctorch._utils\n_rebuild_tensor_v2\n({reference}I{start}\n{layout}I00\nNtRs"
        start += tensor.size
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("archive/data.pkl", pickle + ".")
        archive.writestr("archive/data/0", storage.tobytes())
    return path
