from bot.domain.readings.mesh import Point, around, mesh_at, point_in


def test_tokyo_station_is_in_53394611():
    assert mesh_at(Point(139.7671, 35.6812)) == "53394611"
    assert point_in("53394611", 0, 0) == (139.7625, 35.675)


def test_neighbours_cross_the_larger_squares():
    assert {"52387799", "53380709", "53390011"} < around("53390000")
