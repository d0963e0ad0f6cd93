"""From the command line's route options to a `Request`."""

import argparse

import attrs

from ..base.thresholds import THRESHOLD_HELP, Thresholds
from ..engine.request import Request


def read_request(arguments: argparse.Namespace) -> Request:
    """An option whose name is one of the request's fields fills that field."""
    options = {name: value for name, value in vars(arguments).items() if name in attrs.fields_dict(Request)}
    thresholds = Thresholds(**{name: getattr(arguments, name) for name in THRESHOLD_HELP if name in arguments})
    return Request(**options, thresholds=thresholds)
