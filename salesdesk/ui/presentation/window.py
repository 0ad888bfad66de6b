"""The full-screen window: it scales the slides to the screen, and steps them with the keys."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QRectF, Qt, QVariantAnimation
from PySide6.QtGui import (
    QCloseEvent,
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QTransform,
)
from PySide6.QtWidgets import QFrame, QGraphicsProxyWidget, QGraphicsScene, QGraphicsView, QWidget

from salesdesk.demonstration.comparison import Comparison, compare_years
from salesdesk.demonstration.examples import Examples, choose_examples
from salesdesk.fitting.history import History
from salesdesk.fitting.last_year import Replay, replay_inquiries
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.theme import colours, style_window
from salesdesk.ui.drawing.canvas import Canvas
from salesdesk.ui.presentation import slides
from salesdesk.ui.presentation.slides import BODY, PAGE, Exhibit, Slide
from salesdesk.ui.presentation.story import Story, shop_title

RACE_MILLISECONDS = 24_000
# Exhibits are enlarged until a line of their text is this high on the page.
_EXHIBIT_LINE = 20

_FORWARD = (Qt.Key.Key_Right, Qt.Key.Key_PageDown, Qt.Key.Key_Space, Qt.Key.Key_Return)
_BACK = (Qt.Key.Key_Left, Qt.Key.Key_PageUp, Qt.Key.Key_Backspace)


class Presentation(QGraphicsView):
    """Shows the cover at once, and the other slides when their figures have been computed."""

    def __init__(
        self,
        situation: Situation,
        made_up: bool,
        parent: QWidget | None = None,
        history: Callable[[], History] | None = None,
    ) -> None:
        """`history` is called in the background."""
        super().__init__(parent)
        self.setWindowFlag(Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Presentation"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setScene(QGraphicsScene(PAGE, self))
        self.slides: list[Slide] = []
        self.place = 0
        """0 is the cover."""
        self.story: Story | None = None
        self.exhibit: Exhibit | None = None
        self._proxy: QGraphicsProxyWidget | None = None
        self._shop = shop_title(situation.scenario, made_up)
        self.status = tr("Simulating this shop. The first time takes a little longer.")
        self._share: float | None = 0.0
        self.race = QVariantAnimation(self, startValue=0.0, endValue=1.0)
        self.race.setDuration(RACE_MILLISECONDS)
        self.race.valueChanged.connect(self._redraw)
        self._runner = Runner(self)
        self._runner.progressed.connect(self._progressed)

        def work(progress: Progress) -> tuple[Comparison, Examples, Replay | None]:
            shop, replay = situation.scenario, None
            comparison = compare_years(shop, progress=part_of(progress, 0, 0.75))
            examples = choose_examples(situation, part_of(progress, 0.75, 0.85))
            # The other slides need no store, so they can be shown while it is out of reach.
            with suppress(SalesdeskError):
                if history:
                    replay = replay_inquiries(shop, history(), progress=part_of(progress, 0.85, 1))
            return comparison, examples, replay

        self._runner.start(work, self._ready, self._failed)

    @property
    def slide(self) -> Slide | None:
        return self.slides[self.place - 1] if self.place else None

    def go_to(self, place: int) -> None:
        place = min(max(place, 0), len(self.slides))
        if place == self.place:
            return
        self.place, slide = place, self.slides[place - 1] if place else None
        self.race.stop()
        self._show_exhibit(slide.exhibit() if slide and slide.exhibit else None)
        if slide and slide.animate:
            self.race.start()
        self.setAccessibleDescription(f"{slide.title}. {slide.subtitle}" if slide else self.status)
        self._redraw()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:  # type: ignore[override]
        painter.fillRect(rect, QColor(colours().window))
        canvas, slide = Canvas(painter, colours()), self.slide
        if slide is None:
            slides.draw_cover(canvas, self._shop, self.status, self._share)
            return
        slides.draw_frame(canvas, slide, self.place - 1, len(self.slides))
        if slide.draw:
            slide.draw(canvas)
        if slide.animate:
            slide.animate(canvas, self.race.currentTime() / self.race.duration())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, racing = Qt.Key(event.key()), self.slide and self.slide.animate
        if key == Qt.Key.Key_Escape:
            self.close()
        elif key == Qt.Key.Key_Space and racing:
            self._pause_or_run()
        elif key in _FORWARD:
            self._forward()
        elif key in _BACK:
            self.go_to(self.place - 1)
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_End):
            self.go_to(0 if key == Qt.Key.Key_Home else len(self.slides))
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.exhibit:
            self.exhibit.step(-1 if key == Qt.Key.Key_Up else 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.itemAt(event.position().toPoint()):
            super().mousePressEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._forward()
        else:
            self.go_to(self.place - 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        scale = min(self.width() / PAGE.width(), self.height() / PAGE.height())
        self.setTransform(QTransform.fromScale(scale, scale))
        super().resizeEvent(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._runner.cancel()
        self.race.stop()

    def _forward(self) -> None:
        """A race that is under way first jumps to its finish."""
        if self.race.state() == QVariantAnimation.State.Stopped:
            self.go_to(self.place + 1)
        else:
            self.race.setCurrentTime(self.race.duration())

    def _pause_or_run(self) -> None:
        if self.race.state() == QVariantAnimation.State.Stopped:
            self.race.start()
        else:
            self.race.setPaused(self.race.state() == QVariantAnimation.State.Running)

    def _show_exhibit(self, exhibit: Exhibit | None) -> None:
        if self._proxy:
            self._proxy.hide()
            self._proxy.deleteLater()
        self.exhibit, self._proxy = exhibit, None
        if exhibit:
            style_window(exhibit)
            scale = _EXHIBIT_LINE / exhibit.fontMetrics().height()
            exhibit.setFixedSize((BODY.size() / scale).toSize())
            self._proxy = self.scene().addWidget(exhibit)
            self._proxy.setScale(scale)
            self._proxy.setPos(BODY.topLeft())

    def _redraw(self) -> None:
        self.viewport().update()

    def _progressed(self, share: float) -> None:
        self._share = share
        self._redraw()

    def _ready(self, found: tuple[Comparison, Examples, Replay | None]) -> None:
        self.story = Story(found[0])
        self.slides = slides.slides_for(self.story, *found[1:])
        self._say(tr("→ next     ← back     Esc leaves"))

    def _failed(self, error: SalesdeskError) -> None:
        self._say(
            tr("This shop cannot be shown: {cause}. Esc leaves.", cause=str(error).rstrip("."))
        )

    def _say(self, status: str) -> None:
        self.status, self._share = status, None
        self.setAccessibleDescription(status)
        self._redraw()
