from navproto.base.memo import Memo


def test_a_value_is_made_once_until_the_memo_is_full():
    made = []
    memo = Memo(lambda key: made.append(key) or key.upper(), most=2)
    assert ([memo[key] for key in "abaca"], made) == (list("ABACA"), list("abca"))
