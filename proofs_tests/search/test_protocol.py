from cmfo_ref.search.protocol import Query, Round


def test_queries_and_rounds_are_noiseless_unless_they_say_otherwise():
    query, last = Query((0,), 1), Round(1, (0,), 0, 1, (0,), 1, -1, 2)
    assert query.samples is query.risk is query.parent is last.samples is last.risk is None
