"""A process that spells stored movements, with whichever pitchspell it is given.

It uses only what every release offers. For each line ``PRESET FILE`` that it reads, it prints the CPU
seconds of `spell` over the movements in that file.
"""

import pickle
import sys
import time
from pathlib import Path

from pitchspell import spell

for line in sys.stdin:
    preset, name = line.rstrip("\n").split(" ", 1)
    movements = pickle.loads(Path(name).read_bytes())
    start = time.process_time()
    for notes in movements:
        spell(*notes, algorithm=preset)
    print(time.process_time() - start, flush=True)
