"""A small recurrent network that spells. docs/developing-a-speller.md adds it to the study."""

import numpy as np
import torch
from torch import nn

LOWEST = -15  # F♭♭. The 35 names from there on the line of fifths are the network's classes.
FIFTHS = np.arange(LOWEST, LOWEST + 35)
NAMES = ["FCGDAEB"[(f + 1) % 7] + "#" * ((f + 1) // 7) + "b" * -((f + 1) // 7) for f in FIFTHS]
UNNAMED = -100  # PyTorch's loss ignores this class
DEVICE = "cuda" if torch.cuda.is_available() else "cpu"


class Network(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.embedding = nn.Embedding(12, width)
        self.memory = nn.GRU(width, width, batch_first=True, bidirectional=True)
        self.output = nn.Linear(2 * width, len(FIFTHS))

    def forward(self, midi: torch.Tensor) -> torch.Tensor:
        """Return a score for each note and name. A name that does not sound as the note has no chance."""
        scores = self.output(self.memory(self.embedding(midi % 12))[0])
        sounds = torch.as_tensor(7 * FIFTHS % 12, device=midi.device) == midi[..., None] % 12
        return scores.masked_fill(~sounds, -torch.inf)


def train(movements: list, seed: int, width: int = 48, steps: int = 600) -> Network:
    """Learn from passages of 128 notes, each moved by up to three fifths."""
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    midi, fifths = (np.concatenate([notes[c].to_numpy() for notes in movements]) for c in ("midi", "fifths"))
    network = Network(width).to(DEVICE)
    optimiser = torch.optim.Adam(network.parameters(), lr=0.005)
    for _ in range(steps):
        rows = random.integers(len(midi) - 128, size=(32, 1)) + np.arange(128)
        moved = random.integers(-3, 4, size=(32, 1))
        classes = fifths[rows] + moved - LOWEST
        classes = np.where((classes >= 0) & (classes < len(FIFTHS)), classes, UNNAMED).astype(np.int64)
        scores = network(torch.tensor(midi[rows] + 7 * moved, device=DEVICE))
        loss = nn.functional.cross_entropy(scores.transpose(1, 2), torch.tensor(classes, device=DEVICE))
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
    return network.cpu()


def spell(notes, model: Network) -> list[str]:
    with torch.no_grad():
        scores = model(torch.tensor(notes["midi"].to_numpy())[None])[0]
    return [NAMES[best] for best in scores.argmax(dim=1)]
