"""Fine-tune SongGLM to compose from lyrics. See docs/training.md, or run with --help.

accelerate launch examples/finetune.py --recipe mini --dataset DATA_FOLDER
"""

import sys
from pathlib import Path

from songglm_hf.training.run import main

if __name__ == "__main__":
    sys.exit(main("finetune", default_songs=Path(__file__).parent / "songs"))
