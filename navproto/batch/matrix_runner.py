"""`navproto matrix`: a table of any size, written a block of rows at a time."""

import contextlib
from collections.abc import Generator, Iterator
from pathlib import Path

from ..analysis.matrix import Question, Shortfall
from ..analysis.travel_table import Block
from ..base.atomic import replacing
from ..base.geo import ATTRIBUTION
from ..base.progress import log, progress_bar
from ..engine.engine import Engine
from ..engine.request import Request
from ..export.files import unwritable
from ..kernels.analysis.sweep import LANES
from ..store import derived
from .checks import check_table_output
from .job import MatrixJob
from .matrix_writers import WRITERS, write_places
from .pools import run_on_cluster

# A block takes about 100 bytes a pair on its way to the file. A cluster has several on their way at once.
_PAIRS_PER_BLOCK, _PAIRS_PER_CLUSTER_BLOCK = 4_000_000, 500_000


def run_matrix(
    source: str,
    origins: Path,
    destinations: Path | None,
    output: Path,
    request: Request,
    scheduler: str | None,
    crs: str | None,
) -> None:
    check_table_output(output, WRITERS, "places", origins, destinations or origins)
    places_file = output.with_suffix(".places.csv")
    check_table_output(places_file, [".csv"], "places", origins, destinations or origins)
    engine = Engine.open_for(source, request)
    question = Question(engine, request, origins, destinations, crs)
    for warning in question.warnings:
        log.warning("%s", warning)
    labels, shortfall = (question.origin_labels, question.destination_labels), Shortfall(question)
    size = f"{len(labels[0]):,} by {len(labels[1]):,}"
    blocks, bar = (
        _blocks(engine, question, scheduler),
        progress_bar(f"Routing {size} places", "origins", len(labels[0])),
    )

    def watched() -> Iterator[Block]:
        for block in blocks:
            yield shortfall.add(block)
            bar.update(len(block.seconds))

    try:
        with contextlib.closing(blocks), bar, replacing(output) as temporary:
            WRITERS[output.suffix.lower()](temporary, *labels, watched())
            with replacing(places_file) as temporary_places:
                write_places(temporary_places, shortfall.places())
    except OSError as error:
        raise unwritable(output, error) from None
    for warning in shortfall.warnings():
        log.warning("%s", warning)
    log.info("Saved %s: %s places. %s shows what each was taken for. %s", output, size, places_file, ATTRIBUTION)


def _blocks(engine: Engine, question: Question, scheduler: str | None) -> Generator[Block, None, None]:
    count, width = len(question.origin_labels), max(len(question.destination_labels), 1)
    rows = (_PAIRS_PER_CLUSTER_BLOCK if scheduler else _PAIRS_PER_BLOCK) // width
    rows = max(rows - rows % LANES if rows > LANES else rows, 1)
    tasks = (question.origins[first : first + rows] for first in range(0, count, rows))
    if scheduler:
        job = MatrixJob(derived.to_bytes(engine.built), question.conditions, question.destinations)
        yield from run_on_cluster(job, tasks, scheduler)
    else:
        yield from map(question.table().rows, tasks)
