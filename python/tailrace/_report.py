"""The HTML report."""

import tempfile
from pathlib import Path
from typing import TypeAlias, overload

from ._diff import Diff
from ._errors import OutputError
from ._inflows import Inflows
from ._plan import Plan
from ._result import Result
from ._study import Study
from ._types import Language, StrPath

Reported: TypeAlias = Result | Plan | Study | Inflows | Diff


@overload
def report(result: Reported, path: None = None, *, lang: Language = "en") -> str: ...
@overload
def report(result: Reported, path: StrPath, *, lang: Language = "en") -> None: ...
def report(result: Reported, path: StrPath | None = None, *, lang: Language = "en") -> str | None:
    """The report of any result: one page that opens offline, in English or Portuguese.

    It is written to `path`, whole or not at all, or returned as text if there is none.
    """
    if not isinstance(result, Reported):
        kind = type(result).__name__
        raise TypeError(
            f"result must be a tailrace.Result, Plan, Study, Inflows or Diff, not {kind}"
        )
    page = result._page(lang)
    if path is None:
        return page
    path = Path(path)
    # No file of a case or a deck has such a name.
    if path.suffix.lower() not in (".html", ".htm"):
        raise OutputError(f"cannot write {path}: a report's name must end in .html")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".tailrace-partial-", dir=path.parent) as staging:
            partial = Path(staging, path.name)
            partial.write_bytes(page.encode())
            partial.replace(path)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from error
    return None
