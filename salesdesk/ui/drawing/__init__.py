"""Drawing for slides and PDFs: a canvas, charts and pages."""
