from salesdesk.ui.quoting.wording import chance_change


def test_a_change_that_says_nothing_is_hidden():
    pairs = [(1.0, 0.996), (0.999, 0.99), (0.842, 0.833), (0.96, 0.88)]
    assert [chance_change(*pair) for pair in pairs] == [">99%", "99%", "83%", "96% → 88%"]
