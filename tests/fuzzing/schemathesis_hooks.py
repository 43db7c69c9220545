"""Loaded by the Schemathesis command."""

import schemathesis


@schemathesis.hook
def filter_case(context, case):
    """The web server answers a URL of over 64 kB with a plain 400, before any route sees it."""
    return len(ascii([case.path_parameters, case.query])) < 20_000
