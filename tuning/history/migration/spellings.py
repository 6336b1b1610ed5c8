"""Formats 1 to 3 knew a text with such signs as | by a digest, and so do the folders that have it."""

import json
from contextlib import closing, suppress
from pathlib import Path

from ....common.errors import VrptuneError
from ....common.ownership import STORE_NAME
from ..store import Store


def is_spelled_in(out: Path, text: str) -> bool:
    """Whether the problem of the folder, or of one of a study's, has this text."""
    for path in filter(Path.is_file, (out / STORE_NAME, *out.glob(f"*/{STORE_NAME}"))):
        with suppress(VrptuneError), closing(Store(path, read_only=True)) as store:
            if json.dumps(text) in json.dumps([store.record("problem"), store.settings("problem")]):
                return True
    return False
