"""The page's server, on the loopback address."""

import logging
import secrets
from collections.abc import Callable
from pathlib import Path

from waitress.server import create_server

from hug.app.guard import guarded
from hug.app.preview import Detect
from hug.app.routes import application_for
from hug.app.study import Study
from hug.errors import HugError
from hug.runs import folder
from hug.runs.lock import locked
from hug.tables.limits import MAX_BYTES

_LOOPBACK = "127.0.0.1"


def serve(directory: Path, port: int, detect: Detect, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. `announce` is given the address, once it answers."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # That requests wait their turn is no news.
    folder.create(directory)
    with locked(directory):
        study, token = Study(directory), secrets.token_urlsafe(24)
        application = guarded(application_for(study, detect), token)
        try:
            server = create_server(application, host=_LOOPBACK, port=port, max_request_body_size=MAX_BYTES + 1)
        except OSError as error:
            raise HugError(f"Port {port} cannot be used ({error.strerror}). Name another with --port.") from None
        try:
            announce(f"http://{_LOOPBACK}:{server.effective_port}/{token}/")  # type: ignore[union-attr]
            server.run()
        finally:
            study.stop()
