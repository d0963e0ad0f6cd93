"""Keeping one area of a map, as a download of that area would."""

import itertools
from typing import NamedTuple

import numpy as np
import shapely

from ..base.arrays import Array
from ..base.progress import log
from ..osm.feature_table import FeatureTable, table_of
from .download.tiles import covered_by, parts_of, reach_of
from .geometry import Geometry

# A place's outline is widened a little, so it may overhang an extract that was cut to fit it.
_SLIVER_SHARE = 0.02


class Clip(NamedTuple):
    """Places are kept in `area`, and whole ways if they touch `reach`. No road is cut off within `covered`."""

    area: shapely.Geometry
    reach: shapely.Geometry
    covered: shapely.Geometry

    def touches(self, geometry: Geometry, ways: Array) -> Array:
        """By way. A long bridge or ferry may cross with no node inside."""
        nodes, sizes = geometry.nodes_of(ways)
        points = geometry.points_of(nodes)
        is_known = ~np.isnan(points[:, 0])
        points, owner = points[is_known], np.repeat(np.arange(len(ways)), sizes)[is_known]
        touches = np.zeros(len(ways), np.bool_)
        touches[owner[shapely.intersects_xy(self.reach, points)]] = True
        may_cross = (~touches & (np.bincount(owner, minlength=len(ways)) > 1))[owner]
        outside, line = np.unique(owner[may_cross], return_inverse=True)
        if len(outside):
            touches[outside] = shapely.intersects(self.reach, shapely.linestrings(points[may_cross], indices=line))
        return touches

    def warn_if_beyond(self, stated: shapely.Geometry) -> None:
        """`stated` is what the file says that it covers, and is empty if it does not say."""
        if stated.area and (share := self.area.difference(stated).area / self.area.area) > _SLIVER_SHARE:
            log.warning(
                "%.0f%% of the area lies beyond the file's bounds (%s), so roads there may be missing. "
                "If you need them, use the extract of a larger region.",
                100 * share,
                ",".join(f"{side:.4f}" for side in stated.bounds),
            )

    def places(self, features: FeatureTable) -> FeatureTable:
        """Those that lie in the area, or whose bounds overlap it, as an enclosing district's do."""
        is_kept = shapely.intersects_xy(self.area, features.lon, features.lat)
        rows = np.flatnonzero(~is_kept & ~np.isnan(features.box[:, 0]))
        is_kept[rows] = shapely.intersects(self.area, shapely.box(*features.box[rows].T))
        return table_of(itertools.compress(features, is_kept))


def clip_to(area: shapely.Geometry) -> Clip:
    parts = parts_of(area)
    clip = Clip(*map(shapely.union_all, (parts, list(map(reach_of, parts)), list(map(covered_by, parts)))))
    shapely.prepare([clip.area, clip.reach])
    return clip


def with_restrictions(ways: Array, restriction: Array, member: Array) -> tuple[Array, Array]:
    """These ways and all that restrictions tie to them, and the ids of those restrictions.

    Restriction `restriction[i]` has the way `member[i]`. One that lacked a way would be skipped, and its turn allowed.
    """
    is_kept = np.isin(member, ways)
    while True:
        kept = np.unique(restriction[is_kept])
        was_kept, is_kept = is_kept, np.isin(member, member[np.isin(restriction, kept)])
        if (is_kept == was_kept).all():
            return np.union1d(ways, member[is_kept]), kept
