from scnd_desk.gui import folders
from scnd_desk.gui.state.examples import working_copy
from scnd_desk.resources import resource

EXAMPLE = resource("templates", "example.xlsx")


def test_an_edited_copy_of_the_example_is_never_overwritten():
    first = working_copy(EXAMPLE)
    assert working_copy(EXAMPLE) == first
    first.write_bytes(b"edited")
    second = working_copy(EXAMPLE)
    assert (first.read_bytes(), second.name, second.read_bytes()) == (b"edited", "example 2.xlsx", EXAMPLE.read_bytes())


def test_the_planners_own_file_is_opened_where_it_is(tmp_path):
    assert working_copy(tmp_path / "example.xlsx") == tmp_path / "example.xlsx"


def test_without_a_documents_folder_the_copy_goes_elsewhere(desk_home, monkeypatch):
    monkeypatch.setattr(folders, "_spares", {})
    monkeypatch.setattr("tempfile.tempdir", str(desk_home))
    (desk_home / "documents").write_text("a file in the way")
    assert working_copy(EXAMPLE).read_bytes() == EXAMPLE.read_bytes()
