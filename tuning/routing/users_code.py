"""A function of the user's that runs on the workers, beside or within our solver."""

from typing import Any

from ...common.ownership import file_digest
from ..targets.outcome import digest
from ..targets.reach import Reach


class UsersCode:
    """Its `digest` covers all that it reaches: code, data, and the content of files that it names."""

    def __init__(self, value: Any) -> None:
        self.value, self.reach = value, Reach(value, ())
        files = [file_digest(file) for file in self.reach.named if file.is_file()]
        self.digest = digest(str([self.reach.digest, *files]))
