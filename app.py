"""Builds the Dash app. `server` is for gunicorn; `python app.py` serves it."""

import mimetypes
import sys
from importlib import import_module
from pathlib import Path

from assessment import locations
from assessment.errors import InputError
from assessment.service import hosting

if __name__ == "__main__":  # before the layout, which says how long links last
    locations.fall_back_on_a_temporary_home()

# An installed wheel holds this file and `pages` inside a package; a checkout has them at the top.
_PAGES = f"{__package__}.pages" if __package__ else "pages"
loading, shell, state, web = (
    import_module(f"{_PAGES}.{name}") for name in ("loading", "shell", "parts.state", "web")
)

# Python takes these from the registry on Windows, where they are often text/plain, which a browser will not run.
for _extension, _media_type in {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".json": "application/json",
    ".map": "application/json",
}.items():
    mimetypes.add_type(_media_type, _extension)

app = loading.DashThatLoadsAhead(
    __name__,
    title="Germon",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    suppress_callback_exceptions=True,
    compress=True,
    requests_pathname_prefix=f"{hosting.url_prefix()}/" if hosting.url_prefix() else None,
    on_error=state.report_error,
)
# Dash puts its scripts in a footer, which a screen reader would announce beside the real one.
app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace("footer>", "div>")
app.layout = shell.layout()

server = app.server
web.configure(app)

if __name__ == "__main__":
    from assessment.service.servers.serve import serve_app

    try:
        serve_app(server, "127.0.0.1", 8050)
    except InputError as error:
        sys.exit(str(error))
