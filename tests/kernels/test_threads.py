import pytest

from spacy_crfchunk.kernels import threads


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        (["150000 100000\n"], 2),
        (["max 100000\n"], 8),
        (["9900000 100000\n"], 8),
        (["50000\n", "100000\n"], 1),
        (["-1\n", "100000\n"], 8),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    paths = [tmp_path / str(i) for i in range(len(files))]
    for path, text in zip(paths, files, strict=True):
        path.write_text(text)
    monkeypatch.setattr(threads, "_CPU_QUOTAS", [[tmp_path / "absent"], paths])
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert threads.available_cores() == cores
