"""The profile of each mode of travel, by the names in base/options.py."""

from .bicycle import BICYCLE
from .car import CAR
from .foot import FOOT
from .truck import TRUCK

PROFILES = {profile.name: profile for profile in (CAR, BICYCLE, FOOT, TRUCK)}
