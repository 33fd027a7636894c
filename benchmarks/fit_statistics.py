"""Count how real songs lay out their lines, for the planner.

python benchmarks/fit_statistics.py data-labelled songglm_hf/styles/statistics.json
"""

import json
import sys
from dataclasses import asdict

from songglm_hf.files import write_atomically
from songglm_hf.styles.statistics import FORMAT_VERSION
from songglm_hf.training.data import open_splits
from songglm_hf.training.plan_statistics import fit_statistics


def main(data, output):
    fitted = fit_statistics(open_splits(data)["train"])
    fields = {
        "format_version": FORMAT_VERSION,
        "styles": {name: asdict(each) for name, each in fitted.items()},
    }
    write_atomically(output, json.dumps(fields).encode() + b"\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
