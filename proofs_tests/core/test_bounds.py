from cmfo_ref.core import bounds


def test_each_formula_on_numbers_that_tell_its_terms_apart():
    assert bounds.cell_variation(2, 3, 5) == 30
    assert bounds.upper_bound(100, 10, 1) == 111
    assert bounds.lower_bound(100, 10) == 90
    assert bounds.certificate(100, 10) == 90


def test_a_negative_certificate_is_not_clamped():
    assert bounds.certificate(1, 3) == -2
