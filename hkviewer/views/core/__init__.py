"""What every view is built on: the canvas, a chart with axes, the painter and the colours."""
