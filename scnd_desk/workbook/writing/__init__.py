"""Adding sheets to a workbook's package while the planner's own parts keep their bytes."""
