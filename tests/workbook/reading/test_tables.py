"""Demand, Capacities and Site costs, however they are laid out."""

import numpy as np
import pytest

from tests.support.sheets import GRIDS, TABLES, Formatted, add_column, assert_only, assert_same, renamed


def test_a_clean_workbook_reads_without_warnings(sheets, read):
    network = read(sheets)
    assert_same(network)
    assert network.warnings == ()


@pytest.mark.parametrize(
    "header",
    [
        ["Customer name", "Demand (pallets/yr)", "Max. delivery time [h]"],
        ["\xa0CUSTOMER ", "annual demand", "maximum_delivery_time"],
        ["Customer ID", "Demand 2027", "MaxDeliveryTime"],
        ["Customers", "Demand\nunits", "Max delivery time in hours"],
        ["Client", "Quantity, t", "Max delivery time / days"],
    ],
)
def test_headers_may_have_units_and_other_spellings(sheets, read, header):
    sheets["Demand"][0] = header
    network = read(sheets)
    assert_same(network)
    assert network.warnings == ()


@pytest.mark.parametrize("header", ["Max delivry time", "Lead time"])
def test_a_column_read_by_another_name_is_pointed_out(sheets, read, header):
    sheets["Demand"][0][2] = header
    network = read(sheets)
    assert_same(network)
    assert_only(network.warnings, "Demand", "C1", header, "is read as Max delivery time")


@pytest.mark.parametrize(
    ("title", "header", "advice"),
    [
        ("Demand", "Storage cost", "Shortage cost"),
        ("Demand", "Demand (last year)", "column B"),
        ("Demand", "Single sourcing", "Settings"),
        ("Capacities", "Fixed cost", "Site costs"),
        ("Capacities", "Min capacity", "Min throughput"),
        ("Site costs", "Status", "Capacities"),
        ("Site costs", "Closing cost", "Idle cost"),
    ],
)
def test_a_column_that_looks_as_if_it_counts_is_never_ignored_in_silence(sheets, read, title, header, advice):
    add_column(sheets[title], header, 7)
    network = read(sheets)
    assert_same(network)
    assert_only(network.warnings, title, "F1" if title == "Site costs" else "D1", header, "not read", advice)


def test_the_planners_own_columns_are_passed_over(sheets, read):
    for header, value in [("Notes", "#REF!"), ("County", "Kent"), ("State", "OR"), ("Altitude", 120), (None, "=1+1")]:
        for title in TABLES:
            add_column(sheets[title], header, value)
    network = read(sheets)
    assert_same(network)
    assert network.warnings == ()


def test_limits_under_an_unknown_header_are_not_lost_in_silence(sheets, read):
    sheets["Demand"][0][2] = "SLA"
    assert_only(read(sheets).warnings, "Demand", "C1", "no customer has a limit")


def test_a_minimum_throughput_is_not_a_share(sheets, errors):
    add_column(sheets["Capacities"], "Min throughput", Formatted(0.5, "0%"))
    assert_only(errors(sheets), "Capacities", "D2", "50%", "units")


def test_two_columns_that_fit_equally_are_not_chosen_between(sheets, errors):
    sheets["Demand"][0][1] = "Demand 2026"
    add_column(sheets["Demand"], "Demand 2027", 1, 2, 3, 4)
    assert_only(errors(sheets), "Demand", "D1", "Demand 2026", "Demand 2027")


def test_of_an_id_and_a_name_the_one_in_the_lane_tables_counts(sheets, read):
    sheets["Demand"][0][0] = "Customer code"
    sheets["Demand"] = [[name, *row] for name, row in zip(["Name", *"abcd"], sheets["Demand"], strict=True)]
    assert_same(read(sheets))


def test_a_missing_column_names_the_one_that_might_be_it(sheets, errors):
    sheets["Capacities"][0][2] = "Capacity left over"
    assert_only(errors(sheets), "Capacities", "C1", "no Capacity column", "Capacity left over")


@pytest.mark.parametrize(
    "total", [["Total", 465.5], ["Grand total:", "=SUM(B2:B5)"], [None, 465.5], ["TOTAL", "465.50", 51.5], ["Total"]]
)
def test_a_total_row_is_left_out(sheets, read, total):
    sheets["Demand"].append(total)
    network = read(sheets)
    assert_same(network)
    assert network.warnings == ()


@pytest.mark.parametrize("total", [465.5, "=SUM(B3:B6)", None])
@pytest.mark.parametrize("row", [1, 5])
def test_totals_may_stand_on_every_sheet_at_once(sheets, read, total, row):
    sheets["Demand"].insert(row, ["Total", total])
    sheets["Capacities"].append(["Total", None, 2400])
    sheets["Site costs"].insert(3, ["Total plants", None, 12000])
    for title in GRIDS:
        add_column(sheets[title], "Total", *(sum(filter(None, row[1:])) for row in sheets[title][1:]))
    assert_same(read(sheets))


def test_subtotals_are_left_out(sheets, read):
    sheets["Demand"].insert(3, ["North total", 350])
    sheets["Demand"] += [["South total", 115.5], ["Total", 465.5]]
    sheets["Site costs"].append(["Total DCs", "DC", 3600])
    network = read(sheets)
    assert_same(network)
    assert network.warnings == ()


def test_a_total_that_does_not_add_up_is_left_out_with_a_warning(sheets, read):
    sheets["Demand"].append(["Total", 999])
    network = read(sheets)
    assert_same(network)
    assert_only(network.warnings, "Demand", "A6", "not the sum")


def test_a_stale_total_does_not_become_a_customer_through_the_grids_totals(sheets, read, errors):
    sheets["Demand"].append(["Total", 999])
    add_column(sheets["Costs plant-customer"], "Total", 37, 66)
    assert_same(read(sheets))
    add_column(sheets["Costs DC-customer"], "Total", 1, 2, 3)
    assert_only(errors(sheets), "Costs plant-customer", "F1", "looks like a total here")


def test_a_customer_with_lanes_stays_even_if_its_demand_is_the_sum_of_the_others(sheets, read):
    sheets["Demand"][4][1] = 425.5
    assert read(renamed(sheets, {"C4": "Total Wine"})).customers.names[3] == "Total Wine"


def test_a_customer_and_a_site_may_be_called_total(sheets, read):
    network = read(renamed(sheets, {"C4": "Total", "C2": "Total Wine", "DC2": "Total Logistics"}))
    assert_same(network, names=False)
    assert network.warnings == ()


def test_a_customer_called_total_keeps_its_error(sheets, errors):
    sheets["Demand"][4][1] = "#REF!"
    assert_only(errors(renamed(sheets, {"C4": "Total"})), "Demand", "B5", "#REF!")


def test_footnotes_unit_rows_and_repeated_headers_are_passed_over(sheets, read):
    rows = sheets["Demand"]
    sheets["Demand"] = [rows[0], [None, "pallets", "h"], *rows[1:3], rows[0], *rows[3:], ["Source: ERP"], [], ["Draft"]]
    assert_same(read(sheets))


def test_merged_cells_fill_their_range(sheets, read):
    sheets["Demand"].insert(1, ["North"])
    sheets["Site costs"].insert(0, ["Site", "Type", "Costs"])
    sheets["Site costs"].insert(0, ["Site costs"])

    def merge(book):
        for title, ranges in {
            "Capacities": "B2:B3 B4:B6",
            "Demand": "A2:C2",
            "Site costs": "A1:E1 A2:A3 B2:B3 C2:E2 E5:E8",
        }.items():
            for cells in ranges.split():
                book[title].merge_cells(cells)

    network = read(sheets, merge)
    assert_same(network)
    assert network.warnings == ()


def test_a_merged_capacity_might_be_shared(sheets, read):
    network = read(sheets, lambda book: book["Capacities"].merge_cells("C4:C5"))
    assert network.dcs.capacity.tolist() == [400, 400, 600]
    assert_only(network.warnings, "Capacities", "C5", "merged")


def test_hidden_and_filtered_rows_count(sheets, read):
    def hide(book):
        book["Demand"].auto_filter.ref = "A1:C5"
        book["Demand"].row_dimensions[3].hidden = True
        book["Costs DC-customer"].column_dimensions["C"].hidden = True
        book["Capacities"].sheet_state = "hidden"

    network = read(sheets, hide)
    assert_same(network)
    assert_only(network.warnings, "Demand", "A3", "Hidden", "C2")


def test_stray_far_cells_do_no_harm(sheets, read):
    def scatter(book):
        for sheet in book:
            sheet["XFD1048576"], sheet["A900000"], sheet["B800000"], sheet["ZZ2"] = 1, "x", " ", "old"

    assert_same(read(sheets, scatter))


@pytest.mark.parametrize(
    ("title", "row", "cell", "words"),
    [
        ("Demand", ["C5"], "B6", "C5 has no Demand"),
        ("Demand", [None, 20], "A6", "no customer"),
        ("Demand", [" c2", 20], "A6", 'already in row 3 as "C2"'),
        ("Site costs", ["DC33", "DC", 1, 1, 1], "A7", 'Did you mean "DC3"'),
        ("Site costs", ["DC3", "DC", 1, 1, 1], "A7", "already in row 6"),
    ],
)
def test_a_bad_row_is_named(sheets, errors, title, row, cell, words):
    sheets[title].append(row)
    assert_only(errors(sheets), title, cell, words)


@pytest.mark.parametrize(
    ("title", "row", "column", "value", "cell", "words"),
    [
        ("Capacities", 3, 1, "Shop", "B4", "Plant or DC"),
        ("Capacities", 3, 1, None, "B4", "no Type"),
        ("Capacities", 3, 2, None, "C4", "unlimited"),
        ("Capacities", 3, 2, "-", "C4", "not a number"),
        ("Site costs", 3, 1, "Plant", "B4", "is a DC in Capacities"),
        ("Site costs", 2, 4, 0.1, "E3", "Idle cost of 0.1 on unlimited capacity"),
    ],
)
def test_one_mistake_gives_one_problem(sheets, errors, title, row, column, value, cell, words):
    sheets[title][row][column] = value
    assert_only(errors(sheets), title, cell, words)


def test_a_site_missing_from_site_costs_is_not_taken_as_free(sheets, errors):
    del sheets["Site costs"][4]
    assert_only(errors(sheets), "Site costs", "", "DC2")


def test_a_blank_site_cost_is_zero_with_a_warning_where_others_are_filled(sheets, read):
    sheets["Site costs"][4][2] = None
    for row in sheets["Site costs"][1:]:
        row[4] = None
    network = read(sheets)
    assert network.dcs.fixed_cost.tolist() == [1200, 0, 1500]
    assert_only(network.warnings, "Site costs", "C5", "counts as 0")


def test_site_costs_needs_no_type_where_names_are_unique(sheets, read):
    sheets["Site costs"] = [[name, *costs] for name, _, *costs in sheets["Site costs"]]
    assert_same(read(sheets))


def test_the_rules_columns(sheets, read):
    add_column(sheets["Capacities"], "Status", "open", "Optional", "CLOSED")
    add_column(sheets["Capacities"], "In use today?", True, "no", "x", "Y", 0)
    add_column(sheets["Capacities"], "Minimum throughput", 1000, "-", 50)
    add_column(sheets["Demand"], "Shortage cost", 0, None, "$40")
    network = read(sheets)
    assert network.plants.forced_open.tolist() == [True, False]
    assert network.dcs.forced_closed.tolist() == [True, False, False]
    assert [*network.plants.in_use_today, *network.dcs.in_use_today] == [True, False, True, True, False]
    assert network.plants.min_throughput.tolist() == [1000, 0]  # above its capacity, which is for the solver to explain
    assert network.customers.shortage_cost.tolist() == [0, np.inf, 40, np.inf]


def test_a_figure_a_thousand_times_its_neighbours_is_suspect(sheets, read):
    sheets["Demand"][4][1] = 40_000
    sheets["Site costs"][3][2] = 1.2
    sheets["Costs plant-customer"][1][1] = 99_999
    assert [(problem.sheet, problem.cell) for problem in read(sheets).warnings] == [
        ("Demand", "B5"),
        ("Site costs", "C4"),
        ("Costs plant-customer", "B2"),
    ]
