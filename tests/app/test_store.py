from tdr.ui.store import Store


def test_the_store_keeps_visitors_apart_and_drops_the_longest_unused():
    store = Store(capacity=2)
    first, first_work = store.open(None)
    second, second_work = store.open("chosen")
    assert second != "chosen"
    assert second_work is not first_work
    store.open(first)
    store.open(None)
    assert store.open(first)[1] is first_work
    assert store.open(second)[1] is not second_work
