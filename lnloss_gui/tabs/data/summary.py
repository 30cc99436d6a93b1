"""The histogram and the summary beside the rows."""

from lnloss.presentation.data.summary import Summary
from lnloss_gui.widgets.basics import ScrollColumn
from lnloss_gui.widgets.chart_view import ChartView
from lnloss_gui.widgets.grid_view import GridView


class SummaryView(ScrollColumn):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Summary")
        self.setMinimumWidth(260)
        self.chart, self.figures = ChartView(plot_height=110), GridView(fit_height=True)
        self.add(self.chart, self.figures)
        self.body.setStretchFactor(self.chart, 1000)

    def show_summary(self, summary: Summary) -> None:
        if isinstance(summary.histogram, str):
            self.chart.show_message(summary.histogram)
        else:
            self.chart.show_chart(summary.histogram)
        self.figures.setVisible(summary.figures is not None)
        if summary.figures:
            self.figures.show_grid(summary.figures)
