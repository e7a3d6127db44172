"""The second step: text or a workbook as a rectangle of recognised cells."""
