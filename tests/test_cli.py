import pytest
from jupyterlab.labapp import LabApp

from relteach import cli
from tests.course.running import NOTEBOOKS


def test_init_restores_what_is_missing_and_keeps_what_was_edited(tmp_path):
    folder = tmp_path / "new" / "course"
    cli.main(["init", str(folder)])
    mine = folder / NOTEBOOKS[0].name
    mine.write_text("my work")
    cli.main(["init", str(folder)])
    assert mine.read_text() == "my work"
    mine.unlink()
    cli.main(["init", str(folder)])
    assert mine.read_bytes() == NOTEBOOKS[0].read_bytes()


def test_a_file_is_no_place_for_a_course(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(SystemExit, match="is a file"):
        cli.main(["init", str(tmp_path / "notes")])


def test_lab_hands_its_options_to_jupyterlab(tmp_path, monkeypatch):
    passed = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(LabApp, "launch_instance", passed.extend)
    cli.main(["lab", "--port", "8899", "--ip=localhost"])
    assert passed[-3:] == ["--port", "8899", "--ip=localhost"]
    assert not any("ServerApp.ip" in option for option in passed)
    assert [path.name for path in tmp_path.iterdir()] == ["my-course"]
