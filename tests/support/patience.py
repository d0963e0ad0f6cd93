"""Waiting for servers and browsers in a way that does not depend on how busy the machine is."""

import httpx

# Only a test that fails waits this long. One that passes may have to wait for kernels to compile.
PATIENCE_S = 180


def http_client(url):
    """It gives up an idle connection well before the server does, so that no request crosses the server's closing."""
    return httpx.Client(base_url=url, timeout=PATIENCE_S, limits=httpx.Limits(keepalive_expiry=1), trust_env=False)
