from datetime import datetime, time, timedelta

import pytest

from scnd_desk.workbook.reading.text_numbers import parse_number
from tests.support.sheets import Formatted, add_column, assert_only, assert_same, errors_of, rewrite, save


@pytest.mark.parametrize(
    ("text", "number"),
    [
        (" 751", 751),
        ("$3,499,423.00", 3499423),
        ("3.499.423,00 €", 3499423),
        ("1\u202f200,50\xa0zł", 1200.5),
        ("CHF 1’200.50", 1200.5),
        ("1'200", 1200),
        ("₹1,20,000", 120000),
        ("EUR 12,5", 12.5),
        ("US$ 7", 7),
        ("1.200.000", 1200000),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
        (".5", 0.5),
        ("12,- €", 12),
        ("1.5E+03", 1500),
        ("(1,200.00)", -1200),
        ("−$5", -5),
        ("5-", -5),
        ("９．５", 9.5),
        ("36:30", 36.5),
    ],
)
def test_a_number_as_text(text, number):
    assert set(parse_number(text).readings.values()) == {number}


@pytest.mark.parametrize(
    "text", ["tbc", "1,2,3", "1.2.3", "10-12", "1/2", "12 34", "nan", "~5", "<5", "1_000", "C4", "$"]
)
def test_text_that_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("text", ["1,200", "1.200", "$1,200"])
def test_a_separator_that_could_be_either_is_asked_about(sheets, errors, text):
    sheets["Demand"][1][1] = text
    assert_only(errors(sheets), "Demand", "B2", "1200 or 1.2")


@pytest.mark.parametrize(("other", "number"), [("75.5", 1200), ("75,5", 1.2), ("1,000,000", 1200)])
def test_the_sheets_other_figures_settle_the_decimal_mark(sheets, read, other, number):
    sheets["Demand"][1][1], sheets["Demand"][3][1] = "1,200", other
    sheets["Costs plant-DC"][1][1:3] = "1,200", other
    network = read(sheets)
    assert network.customers.demand[0] == network.plant_dc.cost[0, 0] == number


def test_figures_that_disagree_on_the_mark_settle_nothing(sheets, errors):
    sheets["Costs plant-DC"][1][1:] = "1,200", "2.5", "3,5"
    assert_only(errors(sheets), "Costs plant-DC", "B2", "1200 or 1.2")


@pytest.mark.parametrize(
    "where", [("Demand", 1), ("Costs DC-customer", 1), ("Times DC-customer", 1), ("Site costs", 3)]
)
@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("#DIV/0!", "#DIV/0!"),
        (" #N/A", "#N/A"),
        ("=4*2", "never calculated"),
        (datetime(2026, 5, 1), "date 1 May 2026"),
        (Formatted(46000, "d.m"), "date"),
        (-3, "negative"),
        (1e30, "too large"),
        (True, "not a number"),
        ("5%", "number alone"),
        ("2k", "number alone"),
        ("unlimited", "not a number"),
    ],
)
def test_a_bad_figure_is_named_and_never_taken_as_blank(sheets, errors, where, value, words):
    title, column = where
    sheets[title][1][column] = value
    assert_only(errors(sheets), title, f"{'ABCD'[column]}2", words)


def test_all_problems_are_reported_at_once(sheets, errors):
    sheets["Demand"][1][1], sheets["Capacities"][1][2], sheets["Costs plant-DC"][2][1] = -1, "tbc", "#REF!"
    sheets["Settings"].append(["Max DCs", 2.5])
    assert {(problem.sheet, problem.cell) for problem in errors(sheets)} == {
        ("Demand", "B2"),
        ("Capacities", "C2"),
        ("Costs plant-DC", "B3"),
        ("Settings", "B2"),
    }


@pytest.mark.parametrize("pattern", ['0.0 "days"', "0.0\\h", "[$€-407] #,##0.00;[Red]-0", "0.00 USD", "0.00E+00", "@"])
def test_a_format_with_letters_is_not_a_date(sheets, read, pattern):
    sheets["Times DC-customer"][2][2] = Formatted(9.5, pattern)
    assert_same(read(sheets))


@pytest.mark.parametrize("iso", [False, True])
def test_durations_count_as_hours(sheets, read, iso):
    sheets["Demand"][1][2], sheets["Demand"][2][2], sheets["Demand"][4][2] = "12 h", time(9, 30), timedelta(hours=30)
    sheets["Times DC-customer"][2][1:] = Formatted(1 / 3, "h:mm AM/PM"), Formatted(9.5 / 24, "hh:mm:ss.00"), "12:00", 14
    sheets["Times DC-customer"][3][4] = Formatted(26 / 24, "[h]:mm")
    assert_same(read(sheets, lambda book: setattr(book, "iso_dates", iso)))


def test_a_time_in_place_of_a_cost_is_named(sheets, errors):
    sheets["Costs plant-DC"][1][1] = time(1, 30)
    assert_only(errors(sheets), "Costs plant-DC", "B2", "1:30")


def test_days_are_not_compared_with_hours(sheets, errors):
    sheets["Demand"][0][2] = "Max delivery time (days)"
    sheets["Times DC-customer"][1][1] = timedelta(hours=2)
    assert_only(errors(sheets), "Times DC-customer", "B2", "hours", "days", "Demand, cell C1")
    sheets["Times DC-customer"][1][1] = "2 days"
    assert_only(errors(sheets), "Times DC-customer", "B2", "number alone")


@pytest.mark.parametrize(
    ("demand", "capacity", "words"),
    [("Demand per year", "Capacity (t/month)", "per month"), ("Demand", "Capacity ('000)", "thousands")],
)
def test_units_that_disagree_are_pointed_out(sheets, read, demand, capacity, words):
    sheets["Demand"][0][1], sheets["Capacities"][0][2] = demand, capacity
    assert_only(read(sheets).warnings, "Capacities", "C1", words)


def test_currencies_that_disagree_are_pointed_out(sheets, read):
    sheets["Site costs"][0][2], sheets["Costs plant-DC"][1][1] = "Fixed cost, EUR", "$1"
    add_column(sheets["Demand"], "Shortage cost", "9 €")
    assert_only(read(sheets).warnings, "Costs plant-DC", "B2", "$", "EUR")


def test_zeros_that_a_library_stored_for_its_formulas_are_not_free_lanes(sheets, tmp_path):
    sheets["Costs plant-DC"][1][1] = "=4*2"
    path = save(sheets, tmp_path / "a.xlsx")
    rewrite(
        path,
        lambda _, part: (
            part.replace(b"<v></v>", b"<v>0</v>").replace(b"<v />", b"<v>0</v>").replace(b"<v/>", b"<v>0</v>")
        ),
    )
    assert_only(errors_of(path), "Costs plant-DC", "B2", "never calculated")
