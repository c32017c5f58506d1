"""The upload widget, its plots and what it saves."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

import relteach as rt
from relteach import teaching as teach
from relteach.teaching.workbench import Workbench


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Workbench()


def upload(bench, text, name="mine.csv"):
    file = {"name": name, "type": "", "size": len(text), "last_modified": datetime.now(UTC)}
    bench.upload.value = [file | {"content": memoryview(text.encode())}]


def test_an_ambiguous_file_waits_for_its_setting_which_the_next_file_forgets(bench):
    upload(bench, "time,status\n5,1\n8,1\n9,0\n")
    assert "failed=" in bench.message.value
    assert (bench.report.value, bench.results, bench.save_button.disabled) == ("", None, True)
    bench.boxes["failed"].value = "'status'"
    assert "3: 2 failed, 1 still running" in bench.report.value
    upload(bench, "time,status\n5,0\n8,0\n9,1\n")
    assert bench.results is None


def test_settings_choose_the_family_and_the_ages(bench):
    upload(bench, "1\n2\n9\n")
    bench.boxes["family"].value = "Exponential"
    bench.boxes["ages"].value = "4, 8"
    assert bench.results[0]["estimate"][:2].tolist() == pytest.approx(np.exp([-1, -2]))
    bench.boxes["ages"].value = "1,500"
    assert "ages must be written like" in bench.message.value


def test_text_from_a_file_stays_text(bench):
    name = r"@time <b>$\nocommand$"
    upload(bench, f"{name};note\n5;p\n8;q\n9;r\n", name="=<i>.csv")
    assert "&lt;b&gt;" in bench.report.value
    assert "&lt;i&gt;" in bench.message.value
    table, figure = bench.results
    assert figure.axes[0].get_xlabel() == name
    saved = pd.read_csv(teach.save("out", table, figure)[0])
    assert (saved["time"][0], saved["file"][0]) == (f"'{name}", "'=<i>.csv")


def test_saving_never_replaces_a_file(bench, tmp_path):
    (tmp_path / "example-results.png").write_text("mine")
    bench.save_button.click()
    assert "example-results-2.csv and example-results-2.png" in bench.message.value
    assert (tmp_path / "example-results.png").read_text() == "mine"
    assert (tmp_path / "example-results-2.png").read_bytes().startswith(b"\x89PNG")
    pd.testing.assert_frame_equal(pd.read_csv("example-results-2.csv"), bench.results[0])


@pytest.mark.parametrize("text", ["7\n", "0\n3\n4\n", "0\n3+\n", "5\n5\n5\n", "1e-9\n1\n1e9\n"])
def test_odd_samples_are_still_drawn(bench, text):
    upload(bench, text)
    assert "Results for mine.csv" in bench.message.value


def test_a_weibull_sample_lies_along_a_line_of_slope_shape():
    times = rt.Weibull(3, 10).ppf((np.arange(5000) + 0.5) / 5000)
    points = teach.plot_families(rt.compare_families(times)).axes[1].lines[0]
    ages, heights = points.get_data()
    assert len(ages) <= 401
    np.testing.assert_allclose(heights, 3 * np.log(ages / 10), atol=1e-8)
