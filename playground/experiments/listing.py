"""Which formats a rule set lets in."""

from typing import Literal

from ..arguments import choose
from ..formats.tables import TABLES, Format, PathName
from ..formats.unmodelled import EVERY_FORMAT
from ..paths import d3d11, find_path
from ..paths.rules import RULE_SETS, Backend, RuleSet
from .options import Options, job_of


def formats(path: PathName, rules: Literal[RuleSet, "all"] = "spec", backend: Backend | None = None) -> list[Format]:
    """The formats of a `path` that the `rules` let in on a `backend`; for IOSurface, the rows of its table.

    With "all" for the rules, every format that has a verdict, compressed and depth formats among them.

    >>> [format.name for format in pg.formats("d3d9")][:2]
    ['D3DFMT_R8G8B8', 'D3DFMT_A8R8G8B8']
    """
    path = find_path(path).name
    if choose("rules", rules, (*RULE_SETS, "all")) == "all":
        return list(EVERY_FORMAT[path])
    rows = d3d11.ANGLE_FORMATS if path == "d3d11" else [row for row in TABLES[path] if row.pair or path != "iosurface"]
    rules = choose("rules", rules, RULE_SETS)
    return [row for row in rows if not job_of(Options(path, row, rules=rules, backend=backend)).plan.verdict.error]
