"""Keeps what is slow to compute, is not timed and does not depend on the product."""

import hashlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .process import Argument

# Raise it with any change that moves a result that is kept.
_METHOD = 1


def kept(
    cache: Path,
    kind: str,
    cases: Sequence[Path],
    options: Sequence[Argument],
    compute: Callable[[], Any],
) -> Any:
    """What `compute` gives as JSON, now or when the cases and options last had these contents."""
    key = hashlib.sha256(json.dumps([_METHOD, *map(str, options)]).encode())
    for case in cases:
        for table in (case / "case.toml", *sorted(case.glob("*.csv"))):
            key.update(table.read_bytes())
    file = cache / f"{kind}-{key.hexdigest()[:16]}.json"
    if not file.exists():
        text = json.dumps(compute())
        cache.mkdir(parents=True, exist_ok=True)
        file.with_suffix(".partial").write_text(text, encoding="utf-8")
        file.with_suffix(".partial").replace(file)
    return json.loads(file.read_text(encoding="utf-8"))
