"""The cache of machine code saves time, and is never the reason that a call fails."""

import runpy
from pathlib import Path

import pytest


@pytest.fixture
def load(tmp_path):
    path = tmp_path / "loop.py"
    path.write_text(
        "from volref.numerics.compiled import compiled\n@compiled\ndef twice(x): return 2 * x\n"
    )
    return lambda: runpy.run_path(str(path), run_name="volref")["twice"]


def test_a_second_load_reads_the_cache(load):
    first, second = load(), load()
    assert (first(2), second(3)) == (4, 6)
    assert (len(first.stats.cache_hits), len(second.stats.cache_hits)) == (0, 1)


def test_a_cache_that_can_no_longer_be_written_costs_only_time(load, monkeypatch):
    def read_only(*arguments, **options):
        raise OSError(30, "Read-only file system")

    twice = load()
    monkeypatch.setattr("tempfile.TemporaryFile", read_only)
    assert twice(2) == 4
    assert not list(Path(twice.stats.cache_path).glob("*.nbi"))
