"""Builds the Dash app. `server` is for gunicorn; `python app.py` serves it."""

import logging
import sys
from importlib import import_module
from pathlib import Path

from dash import Dash

from assessment import limits
from assessment.errors import InputError
from assessment.service import warmup

# An installed wheel holds this file and `pages` inside a package; a checkout has them at the top.
_PAGES = f"{__package__}.pages" if __package__ else "pages"
shell, state = import_module(f"{_PAGES}.shell"), import_module(f"{_PAGES}.state")

app = Dash(
    __name__,
    title="Germon",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    suppress_callback_exceptions=True,
    compress=True,
    health_endpoint="health",
    on_error=state.report_error,
)
app.index_string = app.index_string.replace("<html>", '<html lang="en">')
app.layout = shell.layout()

server = app.server
server.config.update(COMPRESS_ALGORITHM="gzip", COMPRESS_LEVEL=3)
server.config["MAX_CONTENT_LENGTH"] = (
    2 * limits.UPLOAD_MB.value + 2
) * limits.MEGABYTE  # base64, and the rest
server.before_request(warmup.start)
server.after_request(state.remember_visitor)

if __name__ == "__main__":
    from assessment.service.serve import serve_app

    logging.basicConfig(level=logging.WARNING)
    try:
        serve_app(server, "127.0.0.1", 8050)
    except InputError as error:
        sys.exit(str(error))
