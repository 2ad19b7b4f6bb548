import pytest

from spacy_crfchunk.files import atomic_file, atomic_folder, remove_partial_files


@pytest.mark.parametrize("name", ["語" * 77, "語" * 85, "😀" * 63, "a" * 255])
def test_any_name_that_the_file_system_takes_can_be_written(tmp_path, name):
    with atomic_file(tmp_path / "file" / name) as file:
        file.write(b"x")
    with atomic_folder(tmp_path / "folder" / name) as folder:
        (folder / "a").write_bytes(b"y")
    assert (tmp_path / "file" / name).read_bytes() == b"x"
    assert (tmp_path / "folder" / name / "a").read_bytes() == b"y"


def test_only_the_leftovers_of_these_outputs_are_removed(tmp_path):
    output, other = tmp_path / ("語" * 77), tmp_path / ".other.0123abcd.partial"
    with atomic_file(output):
        (leftover,) = tmp_path.iterdir()
    leftover.touch()
    other.touch()
    remove_partial_files([output])
    assert set(tmp_path.iterdir()) == {output, other}
