import numpy as np
import pytest

from scnd_desk.places.distance import EARTH_RADIUS_KM, distances_km, lane_costs, lane_times


def test_london_to_paris_and_new_york():
    assert distances_km([51.507], [-0.128], [48.857, 40.713], [2.352, -74.006])[0] == pytest.approx([344, 5570], abs=1)


def test_agrees_with_the_angle_between_vectors():
    rng = np.random.default_rng(0)
    lat, lon = np.r_[rng.uniform(-90, 90, 40), 90, -90, 0, 0], np.r_[rng.uniform(-180, 180, 40), 0, 0, 179.9, -179.9]
    north, east = np.radians(lat), np.radians(lon)
    points = np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    angles = np.arctan2(np.linalg.norm(np.cross(points[:7, None], points), axis=2), points[:7] @ points.T)
    assert distances_km(lat[:7], lon[:7], lat, lon, 1.3) == pytest.approx(1.3 * EARTH_RADIUS_KM * angles, abs=1e-6)


def test_one_place_is_no_distance_and_an_unknown_place_is_no_lane():
    km = distances_km([53.8, np.nan], [-1.55, np.nan], [53.8], [-1.55])
    np.testing.assert_array_equal(lane_costs(km, 0.01, 2), [[2], [np.nan]])
    np.testing.assert_array_equal(lane_times(km, 60, 4), [[4], [np.nan]])


def test_cost_and_time_grow_with_distance():
    assert lane_costs(np.array([300.0]), 0.01, 2) == pytest.approx([5])
    assert lane_times(np.array([300.0]), 60, 4) == pytest.approx([9])
