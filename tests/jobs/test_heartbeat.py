"""Counting missed heartbeats."""

from app.jobs.heartbeat import MISSED_BEATS, MissedBeats


def test_only_consecutive_missed_beats_count():
    missed = MissedBeats()
    for round_number in range(MISSED_BEATS):
        assert missed.observe({"live": round_number, "slow": 1, "dead": 1}) == set()
    assert missed.observe({"live": 99, "slow": 2, "dead": 1}) == {"dead"}
    assert missed.observe({"live": 100, "slow": 2}) == set()
