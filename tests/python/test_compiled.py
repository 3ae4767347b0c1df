"""numba's cache, in a copy of the library whose one solver is two small functions in two files."""

import os
import shutil
import subprocess
import sys

import pytest

from assortment.digests import LIBRARY

HEADER = "from assortment.compiled import compiled\n"
CALLER = HEADER + "from assortment.solvers.inner import inner\n@compiled\ndef outer(): return inner()\n"
CALLED = HEADER + "@compiled\ndef inner(): return {}\n"
SCRIPT = "from assortment.solvers.outer import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


@pytest.fixture
def solvers(tmp_path):
    folder = tmp_path / "assortment" / "solvers"
    folder.mkdir(parents=True)
    (folder.parent / "__init__.py").touch()
    for name in ("compiled.py", "digests.py"):
        shutil.copy(LIBRARY / name, folder.parent)
    (folder / "outer.py").write_text(CALLER)
    (folder / "inner.py").write_text(CALLED.format(1))
    return folder


def answer_and_cache_hits(solvers, **environment):
    environment = os.environ | {"NUMBA_CACHE_DIR": ""} | environment
    done = subprocess.check_output([sys.executable, "-B", "-c", SCRIPT], cwd=solvers.parents[1], env=environment)
    return tuple(map(int, done.split()))


def test_the_cache_serves_until_any_solver_file_changes(solvers):
    assert answer_and_cache_hits(solvers) == (1, 0)
    assert answer_and_cache_hits(solvers) == (1, 1)
    (solvers / "inner.py").write_text(CALLED.format(2))
    assert answer_and_cache_hits(solvers) == (2, 0)
    assert len(list(solvers.glob("__pycache__/*.nbi"))) == 2


def test_solvers_compile_where_no_folder_can_be_written(solvers):
    # A file in the folder's place stops root too, as permissions would not.
    blocked = solvers / "__pycache__"
    blocked.touch()
    assert answer_and_cache_hits(solvers, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == (1, 0)
