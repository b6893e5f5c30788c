from axislife.ledger import Ledger


def test_a_commit_waits_for_the_disk(tmp_path):
    """A node forgets an epoch once it is confirmed, so the ledger must keep it through a power cut."""
    with Ledger.write(tmp_path) as ledger:
        assert ledger.db.row("PRAGMA synchronous")["synchronous"] == 2  # FULL
