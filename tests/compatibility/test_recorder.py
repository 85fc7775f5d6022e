"""The recorder behind `compare.py` runs on today's tree, and leaves out whatever differs from one run to the next."""

from compatibility import recorder


def test_two_recordings_of_one_book_are_the_same():
    first, second = (recorder.record("frames", ("balances", "trail", "verification")) for _ in range(2))
    assert first == second and "CsmReleased" in first["trail"]
    assert not any(recorder.CRASHED in text for text in first.values())
