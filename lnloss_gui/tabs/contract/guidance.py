"""What each answer to the open questions would mean."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from lnloss.presentation.contract.questions import Explained
from lnloss_gui.widgets.basics import Label, ScrollColumn, Section, clear, column


class GuidanceView(ScrollColumn):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("What the answers mean")
        self._heading, cards = Label(style="heading"), QWidget()
        self._cards = column(cards, spacing=10)
        self.add(self._heading, Label("The answers change the fit, so none is guessed.", "muted"), cards)

    def show_questions(self, questions: Sequence[Explained]) -> None:
        self._heading.setText(f"Answer the highlighted {'questions' if questions[1:] else 'question'} on the left")
        clear(self._cards)
        for explained in questions:
            card, lines = Section(), QGridLayout()
            for line, (answer, meaning) in enumerate(explained.meanings.items()):
                lines.addWidget(Label(answer), line, 0, Qt.AlignmentFlag.AlignTop)
                lines.addWidget(Label(meaning, "muted"), line, 1, Qt.AlignmentFlag.AlignTop)
            lines.setColumnStretch(0, 1)
            lines.setColumnStretch(1, 2)
            card.add(Label(explained.question, "strong"), lines, *([Label(explained.clue)] if explained.clue else []))
            self._cards.addWidget(card)
