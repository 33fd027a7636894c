"""A lead sheet as pages of shapes and lettering, which the SVG and the PDF writer both draw."""
