"""From the command line's route options to a `Request`."""

import argparse
import dataclasses

import attrs

from ..base.thresholds import THRESHOLD_HELP, default_thresholds
from ..engine.request import Request


def read_request(arguments: argparse.Namespace) -> Request:
    """An option whose name is one of the request's fields fills that field."""
    options = {name: value for name, value in vars(arguments).items() if name in attrs.fields_dict(Request)}
    given = {name: value for name in THRESHOLD_HELP if (value := getattr(arguments, name, None)) is not None}
    thresholds = dataclasses.replace(default_thresholds(options.get("optimize", "")), **given)
    return Request(**options, thresholds=thresholds)
