"""`songglm serve`"""

import argparse

from ..checkpoints import load_composer
from ..errors import import_extra
from ._takes import add_model_argument


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: this computer only; there is no login")
    parser.add_argument("--port", type=int, default=7860, help="default: 7860; 0 takes any free one")
    parser.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a name besides localhost that a server on this computer answers to, such as a proxy's",
    )
    add_model_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    for library in ("fastapi", "uvicorn"):
        import_extra(library, "web", "The page")

    from ..web.server import listen, serve

    with listen(arguments.host, arguments.port) as listener:
        composer = load_composer(arguments.model, arguments.int8)
        serve(composer, listener, allowed_hosts=[arguments.host, *arguments.allow_host])
