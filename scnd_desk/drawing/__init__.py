"""Drawing a network without Qt, so that the window's map and the workbook's picture are the same drawing."""
