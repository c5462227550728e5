"""Maps and diagrams laid out in pixels, for the plots and the report to draw. y counts down."""
