"""Pre-train SongGLM with blank infilling. See docs/training.md, or run with --help.

accelerate launch examples/pretrain.py --recipe mini --dataset DATA_FOLDER
"""

import sys
from pathlib import Path

from songglm_hf.training.run import main

if __name__ == "__main__":
    sys.exit(main("pretrain", default_songs=Path(__file__).parent / "songs"))
