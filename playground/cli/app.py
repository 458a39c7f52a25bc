"""Opens the inspector alone in the browser, with no cells, for a demo or a projector."""

import os
import secrets
import webbrowser
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from .status import FINE


def add_arguments(parser: ArgumentParser) -> None:
    # Without a default of their own, these also work before the command's name.
    parser.add_argument("--port", type=int, default=SUPPRESS, help="the port to listen on, on loopback")
    parser.add_argument("--no-browser", action="store_true", default=SUPPRESS, help="only print the address")


def main(arguments: Namespace) -> int:
    from voila.app import Voila

    class App(Voila):
        def launch_browser(self) -> None:
            """Voilà's own would leave the token out, and so open a login page."""
            address = f"{self.connection_url}?token={self.token}"
            print(f"The inspector is at {address}\nPress Ctrl+C to stop it.", flush=True)
            if not arguments.no_browser:
                webbrowser.open(address)

    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel, before one that the user has
    os.environ["PLAYGROUND_APP_FOLDER"] = os.getcwd()  # where the names of files are looked up
    options = ["--Voila.ip=127.0.0.1", f"--Voila.token={secrets.token_hex(24)}", "--Voila.log_level=WARN"]
    options += [f"--port={arguments.port}"] * (arguments.port is not None)
    App.launch_instance([str(Path(__file__).with_name("app.ipynb")), "--Voila.open_browser=True", *options])
    return FINE
