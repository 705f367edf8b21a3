"""The lane tables: finding a grid or a list on its sheet, reading its values, and filling in by distance."""
