"""Train a network."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
import torch

from pitchspell.algorithms.learned.memory import Float32s
from pitchspell.pitch import Floats
from pitchspell.training.batches import batches
from pitchspell.training.model import Model
from pitchspell.training.muon import Muon
from pitchspell.training.pieces import Piece
from pitchspell.training.settings import Settings


def fit_network(
    pieces: Sequence[Piece], weights: Floats, settings: Settings, seed: int
) -> dict[str, Float32s]:
    """Return the weights of a network. `weights` says how often to draw from each piece."""
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)  # they are slow
    torch.set_num_threads(1)  # the result must not depend on the number of cores
    model = Model(settings)
    inner = {
        name: value for name, value in model.named_parameters() if value.ndim == 2 and "last" not in name
    }
    others = [value for name, value in model.named_parameters() if name not in inner]
    optimisers = [
        Muon(inner.values(), settings.rate, settings.decay),
        torch.optim.AdamW(others, settings.rate, betas=(0.9, 0.99), weight_decay=0, fused=True),
    ]
    random = np.random.default_rng(seed)
    stream = batches(pieces, weights, settings.batch_notes, random, look_ahead=settings.look_ahead)
    # Four times as fast where the processor has it, and far slower where it has to be emulated.
    half_precision = torch.cpu._is_avx512_bf16_supported()
    recent = []
    for step, batch in enumerate(islice(stream, settings.steps), 1):
        with torch.autocast("cpu", torch.bfloat16, enabled=half_precision):
            outputs = model(batch)
        losses = model.losses(outputs, batch)
        model.zero_grad()
        losses.sum().backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 0.25, foreach=True)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = settings.rate * min(step / 100, 1.01 - step / settings.steps)
            optimiser.step()
        recent.append(losses.detach().numpy())
        if step % 1000 == 0 or step == settings.steps:
            print(f"step {step}: losses of names, centres, keys, changes {np.mean(recent, 0)}", flush=True)
            recent.clear()
    return model.export()
