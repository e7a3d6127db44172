"""Who may be answered. Any other user of this machine, and any page open in the browser, can reach its ports."""

import re
import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_LOCAL_HOST = re.compile(r"(?:127\.0\.0\.1|localhost|\[::1\])(?::\d{1,5})?", re.I)
"""With any port, as a tunnel may have its own. Another name is that of a site which has pointed itself here."""
_REFUSAL = b"Open the whole address that hug app printed. It is new each time that the app starts.\n"


def guarded(application: WSGIApplication, token: str) -> WSGIApplication:
    """The token starts every path. A cookie would be sent to whatever listens on another port, too."""

    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given, slash, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        is_local = _LOCAL_HOST.fullmatch(environ.get("HTTP_HOST", ""))
        if is_local and secrets.compare_digest(given.encode(), token.encode()):
            return application(environ | {"SCRIPT_NAME": f"/{token}", "PATH_INFO": slash + rest}, start_response)
        start_response("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
        return [_REFUSAL]

    return answer
