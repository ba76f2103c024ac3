from cmfo_ref.theory import formulas

ROWS = [(10, 1, 4), (20, 2, 2)]


def test_the_envelopes_take_the_tightest_row():
    assert formulas.upper_envelope(ROWS, 3) == 23
    assert formulas.upper_envelope(ROWS, 6) == 34
    assert formulas.lower_envelope(ROWS, 3) == 12


def test_the_worst_value_rises_from_the_point_until_it_meets_the_envelope():
    assert [formulas.worst_value(9, 2, 3, distance) for distance in (0, 2, 3)] == [2, 8, 9]


def test_the_dent_goes_from_a_margin_below_to_a_margin_above():
    assert [formulas.dented_value(7, 5, 2, 3, distance) for distance in (0, 1, 3)] == [3, 6, 9]


def test_the_bump_is_a_cone_of_height_8_scales():
    assert [formulas.bump(3, 4, distance) for distance in (0, 2, 6, 7)] == [24, 16, 0, 0]
    assert [formulas.bumped_value(1, up, 3, 4, 2) for up in (True, False)] == [17, -15]


def test_it_goes_up_only_beyond_half_its_radius():
    assert [formulas.bumps_up(30, 4, distance) for distance in (0, 30, 31)] == [False, False, True]
