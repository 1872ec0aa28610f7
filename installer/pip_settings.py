"""uv reads none of pip's settings. This hands it pip's mirror, proxy and certificates."""

import ast
import os
import subprocess

# As variables, which keep a password in an address out of the list of processes.
VARIABLES = {
    "index-url": ["UV_DEFAULT_INDEX"],
    "extra-index-url": ["UV_INDEX"],
    "trusted-host": ["UV_INSECURE_HOST"],
    "constraint": ["UV_CONSTRAINT"],
    "cert": ["SSL_CERT_FILE"],
    "client-cert": ["SSL_CLIENT_CERT"],
    "proxy": ["HTTPS_PROXY", "HTTP_PROXY", "https_proxy", "http_proxy"],
}
ALIASES = {"default-timeout": "timeout", "pypi-url": "index-url"}
YES = ("1", "y", "yes", "t", "true", "on")


def read(pip: list[str]) -> dict[str, str]:
    """The settings that ``pip install`` would use, from its files and its variables."""
    env = {**os.environ, "PYTHONIOENCODING": "utf-8", "PIP_QUIET": "0"}
    listed = subprocess.run([*pip, "config", "list"], capture_output=True, env=env)
    if listed.returncode:
        raise OSError("pip's settings cannot be read")
    lines, settings = listed.stdout.decode(errors="replace").splitlines(), {}
    for section in ("global.", "install.", ":env:."):  # each outranks the one before
        for line in (line for line in lines if line.startswith(section)):
            name, _, value = line.removeprefix(section).partition("=")
            if value := ast.literal_eval(value).strip():
                settings[ALIASES.get(name, name)] = value
    return settings


def for_uv(settings: dict[str, str]) -> tuple[list[str], dict[str, str]]:
    """uv's options and variables."""
    bundle = os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")
    settings = ({"cert": bundle} if bundle else {}) | settings
    # Like pip, trust the system's certificates, and take the best version that any index has.
    env = {"UV_SYSTEM_CERTS": "1", "UV_INDEX_STRATEGY": "unsafe-best-match"}
    for name, value in settings.items():
        value = os.path.expanduser(" ".join(value.splitlines()))  # noqa: PTH111 - may be a URL
        env |= dict.fromkeys(VARIABLES.get(name, []), value)
    if "timeout" in settings:
        env["UV_HTTP_TIMEOUT"] = str(max(round(float(settings["timeout"])), 30))
    if os.name == "nt":  # OneDrive refuses hard links
        env["UV_LINK_MODE"] = "copy"
    options = ["--no-config", "--color", "never"]
    options += [f"--find-links={place}" for place in settings.get("find-links", "").split()]
    options += ["--no-index"] * (settings.get("no-index", "").lower() in YES)
    options += ["--no-cache"] * ("no-cache-dir" in settings)
    return options, env
