"""Start the app: on this machine only unless told otherwise, and with no word to the outside."""

from __future__ import annotations

import errno
import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

from ipmviz.problems.errors import InputError
from ipmviz.ui.settings import options

DEFAULT_PORT = 8501
PORTS_TRIED = 20
LOOPBACK = "127.0.0.1"
EVERY_ADDRESS = ("0.0.0.0", "::")
# Seconds that a busy thread may keep the interpreter. A page view takes it back hundreds of
# times, so at Python's 5 ms one visitor's long solve would add seconds to everybody's clicks.
THREAD_TURN = 0.0005


def launch(port: int | None = None, host: str | None = None, open_browser: bool = True) -> None:
    """Serve the app until interrupted. An address that cannot be had raises `InputError`."""
    host = LOOPBACK if host in (None, "", "localhost") else str(host)
    port = _first_free(host) if port is None else port
    _require_free(host, port)
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"  # for a BLAS not yet loaded; `warming` limits the others

    from streamlit.web import bootstrap

    _adjust_streamlit(is_local=host == LOOPBACK)
    flags = options() | {
        "server.address": host,
        "server.port": port,
        "server.headless": True,  # the browser is opened below
        # A traceback names the server's files, which is no business of visitors.
        "client.showErrorDetails": "full" if host == LOOPBACK else "type",
        "logger.hideWelcomeMessage": True,
    }
    bootstrap.load_config_options(flags)
    threading.Thread(target=_once_listening, args=(host, port, open_browser), daemon=True).start()
    bootstrap.run(str(app_file()), False, [], flags)


def app_file() -> Path:
    """app.py: inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "app.py"
    return installed if installed.is_file() else package.parent / "app.py"


def _adjust_streamlit(is_local: bool) -> None:
    """What Streamlit has no setting for."""
    from streamlit import net_util
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web.server.starlette import starlette_app

    # It would ask a web service for this machine's address when a request has an unknown origin.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    # It would skip app.py if the first visit after a start named a page.
    PagesManager.uses_pages_directory = False
    if is_local:  # compressing Plotly's 5 MB takes longer than sending them
        vars(starlette_app)["GZIP_MINIMUM_SIZE"] = sys.maxsize


def _first_free(host: str) -> int:
    for port in range(DEFAULT_PORT, DEFAULT_PORT + PORTS_TRIED):
        with suppress(InputError):
            _require_free(host, port)
            return port
    return DEFAULT_PORT


def _require_free(host: str, port: int) -> None:
    if not 0 < port < 65536:
        raise InputError(f"A port is a number from 1 to 65535, not {port}.")
    try:
        socket.create_server((host, port), family=_family(host)).close()
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another ipmviz. Stop that program, or choose "
                f"another port: ipmviz app --port {port % 65535 + 1}"
            ) from None
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The app cannot listen on {host}, port {port}: {reason}.") from None


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET


def _once_listening(host: str, port: int, open_browser: bool) -> None:
    from streamlit import runtime

    while not runtime.exists() or runtime.get_instance().state == runtime.RuntimeState.INITIAL:
        time.sleep(0.01)
    name = (
        "localhost" if host in (LOOPBACK, *EVERY_ADDRESS) else f"[{host}]" if ":" in host else host
    )
    address = f"http://{name}:{port}"
    print(f"ipmviz is at {address} (Ctrl+C stops it)", flush=True)
    if host in EVERY_ADDRESS:
        print(f"Others on this network can try http://{socket.gethostname()}:{port}", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    from ipmviz.ui.warming import warm_up

    sys.setswitchinterval(THREAD_TURN)
    warm_up()
