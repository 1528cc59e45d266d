"""The dialog that asks which hours go on what paper."""

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from meetpass.clock import format_time
from meetpass.errors import InputError
from meetpass.line.editing.typed import read_time, read_whole

from .. import plain
from ..theme import error_colour
from .content import PaperOptions
from .pages import PAPER_SIZES, Pages, page_layout, printable_size
from .printable import Printable


class PageSetup(QDialog):
    """Without `paged` it asks for the time range only. The paper is remembered."""

    def __init__(self, parent: QWidget, chart: Printable, *, paged: bool) -> None:
        super().__init__(parent)
        self._chart, self._paged = chart, paged
        self.setWindowTitle(self.tr("Page Setup") if paged else self.tr("Time Range"))
        whole, settings = Pages(chart), QSettings()
        show = format_time if chart.on_clock else str
        self.start, self.end = QLineEdit(show(whole.start)), QLineEdit(show(whole.end))
        if chart.on_clock:
            self.end.setToolTip(self.tr("Hours run on past 24: 26:00 is 02:00 on the second day."))
        self.hours = QSpinBox(minimum=0, maximum=744)
        self.hours.setSpecialValueText(self.tr("Automatic"))
        self.sizes = QComboBox()
        self.sizes.addItems(list(PAPER_SIZES))
        self.sizes.setCurrentText(str(settings.value("paper/size", PaperOptions().size)))
        self.orientation = QComboBox()
        self.orientation.addItems([self.tr("Landscape"), self.tr("Portrait")])
        self.orientation.setCurrentIndex(int(settings.value("paper/orientation") == "portrait"))
        self.verdict = plain.label(wrap=True)
        self.verdict.setMinimumSize(320, self.fontMetrics().lineSpacing() * 2)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._ok = buttons.button(standard.Ok)

        form = QFormLayout()
        form.addRow(self.tr("&From:"), self.start)
        form.addRow(self.tr("&Until:"), self.end)
        if paged and chart.on_clock:
            form.addRow(self.tr("&Hours a page:"), self.hours)
        if paged:
            form.addRow(self.tr("&Paper:"), self.sizes)
            form.addRow(self.tr("O&rientation:"), self.orientation)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.verdict)
        layout.addWidget(buttons)
        for changed in (
            self.start.textChanged,
            self.end.textChanged,
            self.hours.valueChanged,
            self.sizes.currentIndexChanged,
            self.orientation.currentIndexChanged,
        ):
            changed.connect(self._check)
        self._check()

    def paper(self) -> PaperOptions:
        if self._chart.on_clock:
            start = read_time(self.start.text()).seconds
            end = read_time(self.end.text()).after(start)
        else:
            start, end = read_whole(self.start.text()), read_whole(self.end.text())
        return PaperOptions(
            hours_per_page=self.hours.value() or None,
            start=start,
            end=end,
            size=self.sizes.currentText(),
            landscape=self.orientation.currentIndex() == 0,
        )

    def accept(self) -> None:
        settings = QSettings()
        settings.setValue("paper/size", self.sizes.currentText())
        settings.setValue(
            "paper/orientation", "landscape" if self.paper().landscape else "portrait"
        )
        super().accept()

    def _check(self) -> None:
        palette, text = self.palette(), ""
        try:
            pages = Pages(self._chart, self.paper())
            if self._paged and self._chart.on_clock:
                windows = pages.windows(printable_size(page_layout(pages.paper)))
                each = (windows[0].end - windows[0].start) / 3600
                text = self.tr("Pages: {0} · hours on each: {1:.3g}").format(len(windows), each)
        except InputError as error:
            text = str(error)
            palette.setColor(self.verdict.foregroundRole(), error_colour(palette))
            self._ok.setEnabled(False)
        else:
            self._ok.setEnabled(True)
        self.verdict.setPalette(palette)
        self.verdict.setText(text)
