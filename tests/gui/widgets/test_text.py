from scnd_desk.gui.widgets.text import figure, pattern


def test_a_total_reads_the_same_in_a_table_as_in_its_tile():
    assert format(68264.5, pattern("money", [68264.5, 77247.0])) == figure(68264.5) == "68,264.50"
