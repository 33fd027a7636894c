"""Run the paper's main and ablation tables. See docs/training.md, or run with --help.

python examples/reproduce.py --dataset DATA_FOLDER --recipe small
"""

import sys
from pathlib import Path

from songglm_hf.evaluation.reproducing import main

if __name__ == "__main__":
    sys.exit(main(default_songs=Path(__file__).parent / "songs"))
