import math

from bench.faults.trial import LEVEL_5, new_trial


def test_a_trial_sees_the_card_and_the_page_and_fails_on_silence(monkeypatch):
    with new_trial() as trial:
        trial.river_rises()
        assert trial.time_until("card", trial.cards, 5).value < math.inf
        assert trial.time_until("page", lambda: trial.paged(LEVEL_5), 5).value < math.inf
        monkeypatch.setattr("bench.faults.trial._LONGEST_WAIT", 0.1)
        assert trial.time_until("an alarm with no fault", trial.stage.is_unhealthy, 60).missed
