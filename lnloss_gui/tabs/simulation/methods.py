"""The methods that a study compares."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QWidget

from lnloss.errors import InputError
from lnloss.presentation.names import method_name
from lnloss.settings.methods import parse_method
from lnloss_gui.tabs.method_editor import MethodEditor
from lnloss_gui.widgets.basics import Label, Section, button, clear, column, row


class MethodList(Section):
    chosen = Signal(object)  # the new tuple of methods

    def __init__(self) -> None:
        super().__init__("Methods to compare")
        self._specs: tuple[str, ...] = ()
        self.remove_buttons: list[QPushButton] = []
        holder = QWidget()
        self._lines = column(holder, spacing=0)
        self.open_button = button("Add a method…", self._open)
        self.editor, self._problem = MethodEditor(), Label(style="problem")
        self.editor.findChildren(Label)[0].setText("Add a method")
        self.editor.setAccessibleName("Add a method")
        self.add_button = button("Add", self._add)
        self.editor.add(row(self.add_button, button("Cancel", self._close)), self._problem)
        self.add(self.open_button, self.editor, holder)
        self.editor.hide()

    def set_value(self, specs: tuple[str, ...]) -> None:
        if specs == self._specs:
            return
        self._specs, self.remove_buttons = specs, []
        clear(self._lines)
        for place, spec in enumerate(specs):
            name, line = _name(spec), QWidget()
            remove = button("Remove", partial(self._remove, place), "link")
            remove.setAccessibleName(f"Remove {name}")
            remove.setEnabled(len(specs) > 1)
            layout = row(Label(name), remove)
            layout.setStretch(0, 1)
            line.setLayout(layout)
            self._lines.addWidget(line)
            self.remove_buttons.append(remove)

    def _open(self) -> None:
        self._problem.say("")
        self.editor.show()
        self.editor.kind.setFocus()
        self.open_button.hide()

    def _close(self) -> None:
        self.open_button.show()
        self.open_button.setFocus()
        self.editor.hide()

    def _add(self) -> None:
        try:
            spec = self.editor.method().spec
        except InputError as error:
            self._problem.say(str(error))
            return
        self._close()
        self.chosen.emit(tuple(dict.fromkeys((*self._specs, spec))))

    def _remove(self, place: int) -> None:
        self._close()
        self.chosen.emit(self._specs[:place] + self._specs[place + 1 :])


def _name(spec: str) -> str:
    try:
        return method_name(parse_method(spec))
    except InputError:  # from a damaged project; the study says what is wrong with it
        return spec
