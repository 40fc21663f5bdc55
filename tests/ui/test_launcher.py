import socket
import tomllib

import pytest
from streamlit import config, net_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import bootstrap

from ipmviz.problems.errors import InputError
from ipmviz.ui import launcher, settings


def test_a_busy_port_is_named_with_a_way_out():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=rf"Port {port} is in use.*--port \d+"):
            launcher.launch(port, None, False)


@pytest.mark.parametrize("port", [-1, 0, 65536])
def test_a_number_that_is_no_port_is_refused(port):
    with pytest.raises(InputError, match="from 1 to 65535"):
        launcher.launch(port, None, False)


def test_the_server_is_private_and_asks_nobody_for_its_address(monkeypatch):
    def lookup():
        pytest.fail("the server looked up its own address")

    flags = {}
    monkeypatch.setattr(net_util, "get_external_ip", lookup)
    monkeypatch.setattr(net_util, "get_internal_ip", lookup)
    monkeypatch.setattr(PagesManager, "uses_pages_directory", None)
    monkeypatch.setattr(bootstrap, "load_config_options", flags.update)
    monkeypatch.setattr(bootstrap, "run", lambda *_: None)
    monkeypatch.setattr(launcher, "_require_free", lambda *_: None)
    monkeypatch.setattr(launcher, "_once_listening", lambda *_: None)
    launcher.launch()

    from streamlit.web.server.server_util import is_url_from_allowed_origins

    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert (flags["server.address"], flags["browser.gatherUsageStats"]) == ("127.0.0.1", False)
    assert set(flags) <= set(config.get_config_options())


def test_streamlit_run_has_the_same_settings():
    written = (launcher.app_file().parent / ".streamlit" / "config.toml").read_text()
    assert tomllib.loads(written) == tomllib.loads(settings.config_text())
