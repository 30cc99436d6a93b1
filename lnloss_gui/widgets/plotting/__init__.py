"""The parts of ChartView."""
