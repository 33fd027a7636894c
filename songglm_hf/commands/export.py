"""`songglm export NAME DIR`"""

import argparse
import json
import shutil
from pathlib import Path

from ..checkpoints import BUNDLED_MODEL, RECIPE_NAMES, load_pipeline, locate
from ..files import new_folder

_LOADER = '''"""For trust_remote_code=True: importing the songglm-hf package registers the model."""

from songglm_hf import SongGLMConfig  # noqa: F401
'''
_PLAIN_CARD = """---
language: en
library_name: transformers
tags: [music, lyric-to-melody, songglm]
---

A SongGLM checkpoint: English lyrics in, a melody out. It needs the `songglm-hf` package.

Before you share it, add what it was trained on, with the licences, and its figures from `songglm evaluate`.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        metavar="NAME",
        help="songglm-mini, a checkpoint folder, or (config and card only) songglm-small or songglm-base",
    )
    parser.add_argument("folder", metavar="DIR", help="a new folder, ready to upload to the Hub")


def run(arguments: argparse.Namespace) -> None:
    name = arguments.name
    with new_folder(arguments.folder) as folder:
        if name in RECIPE_NAMES and not Path(name).exists():
            from ..configuration_songglm import SongGLMConfig

            SongGLMConfig.from_preset(name).save_pretrained(folder)
            card = BUNDLED_MODEL.with_name(name) / "README.md"
        else:
            load_pipeline(name).save_pretrained(folder)
            card = Path(locate(name), "README.md")
        if card.is_file():
            shutil.copyfile(card, folder / "README.md")
        else:
            (folder / "README.md").write_text(_PLAIN_CARD)
        (folder / "load_songglm.py").write_text(_LOADER)
        config = json.loads((folder / "config.json").read_bytes())
        config["auto_map"] = {"AutoConfig": "load_songglm.SongGLMConfig"}
        (folder / "config.json").write_text(json.dumps(config, indent=2) + "\n")
    print(f"Wrote {arguments.folder}. Upload it with: hf upload OWNER/NAME {arguments.folder}")
