import re
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from attrs import evolve
from PySide6.QtCore import QDate, QTimer
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrintPreviewWidget
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog

from meetpass import Closure, InputError
from meetpass_gui.diagram import (
    DiagramOptions,
    PaperOptions,
    export_diagram,
    export_with_dialog,
    flows,
    print_with_dialog,
    printable_diagram,
)
from meetpass_gui.diagram.pages import Pages
from tests.gui.diagram.driving import content_of, pixels
from tests.gui.diagram.lines import busy_line, line_of, train, valley
from tests.gui.dialog_watch import press


def chart_of(line, *, swapped=False, **more):
    return printable_diagram(content_of(line, **more), DiagramOptions(swapped=swapped))


DAY = chart_of(evolve(busy_line(trains=56, meetpoints=6), name="Day"))
"""From 01:00 to 01:00 on the next day."""


def page_count(path):
    return len(re.findall(rb"/Type\s*/Page\b", path.read_bytes()))


def svg_texts(path):
    tags = {"{http://www.w3.org/2000/svg}text", "{http://www.w3.org/2000/svg}title"}
    return [node.text for node in ElementTree.parse(path).iter() if node.tag in tags]


def retype(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


@pytest.mark.parametrize(
    ("paper", "pages"),
    [
        (None, 3),
        (PaperOptions(size="A1"), 1),
        (PaperOptions(hours_per_page=5), 5),
        (PaperOptions(hours_per_page=2, start=6 * 3600, end=10 * 3600), 2),
    ],
)
def test_a_pdf_is_split_by_hours(tmp_path, paper, pages):
    export_diagram(DAY, tmp_path / "day.PDF", paper)
    assert page_count(tmp_path / "day.PDF") == pages


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_every_page_has_the_title_date_axes_and_legend(tmp_path):
    export_diagram(DAY, tmp_path / "day.pdf", PaperOptions(hours_per_page=12))
    text = subprocess.check_output(["pdftotext", "-raw", tmp_path / "day.pdf", "-"], text=True)
    first, second, _ = text.split("\f")
    always = ["Day", str(QDate.currentDate().year()), "M000", "M005", "50.0", "Priority 1", "Meet"]
    assert all(word in first for word in [*always, "Page 1 of 2", "06:00"])
    assert all(word in second for word in [*always, "Page 2 of 2", "00:00 +1"])


@pytest.mark.parametrize(("name", "bitmap"), [("a.pdf", b"/Subtype /Image"), ("a.svg", b"<image")])
def test_pdf_and_svg_hold_no_bitmap(tmp_path, name, bitmap):
    line = valley(disturbances=[Closure(("B", "C"), 31200, 31800)])
    export_diagram(chart_of(line, horizon=32000), tmp_path / name)
    assert bitmap not in (tmp_path / name).read_bytes()


def test_names_reach_the_svg_as_plain_text(tmp_path):
    names = ["<b>A & B</b>", "東京"]
    line = line_of(names, [train("<1>", names, "08:00")], name='"R&D" <line>')
    export_diagram(chart_of(line), tmp_path / "a.svg")
    assert {*names, "<1>", line.name} <= set(svg_texts(tmp_path / "a.svg"))


@pytest.mark.parametrize("line", [valley(), line_of("AB")], ids=["trains", "no trains"])
@pytest.mark.parametrize("swapped", [False, True])
def test_a_png_is_white_and_can_be_made_in_a_worker_thread(tmp_path, line, swapped):
    job = export_diagram, chart_of(line, swapped=swapped), tmp_path / "a.png"
    with ThreadPoolExecutor() as pool:
        assert pool.submit(*job).result()
    image = pixels(QImage(str(tmp_path / "a.png")))[::3, ::3]
    assert (np.median(image), image.min() < 60) == (255, True)


@pytest.mark.parametrize(
    ("name", "paper", "message"),
    [
        ("a.jpg", None, r"\.pdf, \.svg or \.png"),
        ("a.pdf", PaperOptions(start=600, end=600), "must end after it starts"),
        ("a.pdf", PaperOptions(size="A9"), "unknown paper size"),
        ("a.pdf", PaperOptions(hours_per_page=0), "at least one hour"),
        ("a.pdf", PaperOptions(hours_per_page=1, end=10**7), "more than 2000 pages"),
    ],
)
def test_what_cannot_be_exported_is_refused_and_writes_nothing(tmp_path, name, paper, message):
    with pytest.raises(InputError, match=message):
        export_diagram(DAY, tmp_path / name, paper)
    assert list(tmp_path.iterdir()) == []


def test_the_export_dialogs_explain_a_wrong_time_and_write_the_pages(view, dialogs, tmp_path):
    def set_up(dialog):
        retype(dialog.start, "noon")
        assert "is not a time" in dialog.verdict.text()
        retype(dialog.start, "1900")
        retype(dialog.end, "1:00")
        retype(dialog.hours, "2")
        assert dialog.verdict.text().startswith("Pages: 3")
        press(dialog, "OK")

    dialogs.choose_file(tmp_path / "day")
    dialogs.expect(set_up)
    assert export_with_dialog(view, DAY) == tmp_path / "day.pdf"
    assert page_count(tmp_path / "day.pdf") == 3


def test_a_name_of_no_known_format_is_refused_before_any_more_questions(view, dialogs, tmp_path):
    dialogs.choose_file(tmp_path / "day.jpg")
    dialogs.press("OK")
    assert export_with_dialog(view, DAY) is None
    assert ".pdf, .svg or .png" in dialogs.messages[0]


def test_meetpoints_close_together_are_all_named(tmp_path):
    line = line_of("ABCDE")
    places = [
        evolve(m, km=km) for m, km in zip(line.meetpoints, (0, 50, 50.1, 50.2, 100), strict=True)
    ]
    export_diagram(chart_of(evolve(line, meetpoints=places)), tmp_path / "a.svg")
    assert set("ABCDE") <= set(svg_texts(tmp_path / "a.svg"))


def test_a_failed_export_is_explained(view, dialogs, tmp_path):
    folder = tmp_path / "gone"
    folder.mkdir()
    dialogs.choose_file(folder / "a.svg")
    dialogs.expect(lambda dialog: (folder.rmdir(), press(dialog, "OK")))
    dialogs.press("OK")
    assert export_with_dialog(view, chart_of(view.content().line)) is None
    assert "could not be written" in dialogs.messages[0]


def test_a_long_export_can_be_stopped_and_leaves_no_file(view, dialogs, tmp_path, monkeypatch):
    monkeypatch.setattr(flows, "_PATIENCE_MS", 1)
    monkeypatch.setattr(Pages, "_paint", lambda *_: time.sleep(0.2))
    dialogs.choose_file(tmp_path / "day.pdf")
    dialogs.expect(lambda dialog: (retype(dialog.hours, "1"), press(dialog, "OK")))

    def stop_when_under_way():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QProgressDialog) and dialog.maximum() == 24:
            press(dialog, "Stop")

    watch = QTimer(view, interval=10)
    watch.timeout.connect(stop_when_under_way)
    watch.start()
    assert export_with_dialog(view, DAY) is None
    assert list(tmp_path.iterdir()) == []


def test_printing_shows_a_preview_of_the_pages(view, dialogs):
    def look(dialog):
        assert dialog.findChild(QPrintPreviewWidget).pageCount() == 2
        dialog.reject()

    dialogs.expect(lambda dialog: (retype(dialog.hours, "12"), press(dialog, "OK")))
    dialogs.expect(look)
    print_with_dialog(view, DAY)
