import numpy as np
import pytest
from PIL import Image, ImageDraw

from scnd_desk.drawing.outlines import Layer, visible_outlines
from scnd_desk.drawing.projection import Box, Transform, gathered, mercator

VIEW = Box(0, 0, 100, 100)


def is_land(latitude, longitude, pixels_per_degree):
    x, y = mercator(np.array([latitude]), np.array([longitude]))[0] * pixels_per_degree
    shapes = visible_outlines(Transform(pixels_per_degree, 50 - x, 50 - y), VIEW)
    image = Image.new("1", (100, 100))
    for layer in (Layer.LAND, Layer.WATER):
        for shape in shapes[layer]:
            ImageDraw.Draw(image).polygon(shape.ravel().tolist(), int(layer == Layer.LAND))
    return bool(image.getpixel((50, 50)))


@pytest.mark.parametrize("pixels_per_degree", [6, 80, 4000])
@pytest.mark.parametrize(
    ("latitude", "longitude", "land"),
    [
        pytest.param(48.9, 2.4, True, id="Paris"),
        pytest.param(39.7, -105.0, True, id="Denver"),
        pytest.param(-23.7, 133.9, True, id="Alice Springs"),
        pytest.param(67.5, -177.5, True, id="Chukotka, beyond the date line"),
        pytest.param(39.7, 255.0, True, id="Denver, seen from Asia"),
        pytest.param(56.0, 3.0, False, id="North Sea"),
        pytest.param(42.0, 50.5, False, id="Caspian Sea"),
        pytest.param(47.7, -87.5, False, id="Lake Superior"),
        pytest.param(67.0, 0.0, False, id="Norwegian Sea"),
    ],
)
def test_land_and_water_are_where_they_belong_at_every_zoom(latitude, longitude, land, pixels_per_degree):
    assert is_land(latitude, longitude, pixels_per_degree) == land


def test_a_view_gets_only_the_detail_that_it_can_show():
    world = visible_outlines(Transform(2, 360, 300), Box(0, 0, 720, 500))
    assert 2_000 < sum(len(shape) for shapes in world.values() for shape in shapes) < 25_000


def test_places_on_both_sides_of_the_date_line_are_neighbours():
    assert gathered(np.array([178.0, -172.0, np.nan]))[:2].tolist() == [178, 188]
    assert gathered(np.array([-74.0, 0.0, 77.0])).tolist() == [-74, 0, 77]
