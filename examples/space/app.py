"""The page as a Hub Space, where it has to listen on every interface."""

import os
import sys

from songglm_hf.cli import main

if __name__ == "__main__":
    host, port = os.environ.get("GRADIO_SERVER_NAME", "0.0.0.0"), os.environ.get("GRADIO_SERVER_PORT", "7860")
    sys.exit(main(["serve", "--host", host, "--port", port]))
