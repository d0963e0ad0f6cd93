"""What is refused before any work is done."""

import importlib.util
from collections.abc import Collection
from pathlib import Path

from ..errors import InputError, missing_extra
from ..export.files import check_output


def check_table_output(output: Path, formats: Collection[str], contents: str, *tables: Path) -> None:
    """`contents` says what the input `tables` hold."""
    check_output(output, formats)
    if "parquet" in output.suffix.lower() and importlib.util.find_spec("pyarrow") is None:
        raise missing_extra("Parquet", "parquet")
    for table in tables:
        if output.exists() and table.exists() and output.samefile(table):
            raise InputError(f"The output would replace the {contents} in {table}. Choose another name.")
