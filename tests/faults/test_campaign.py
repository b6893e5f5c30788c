"""The short campaign: each quick fault once, a backup and a restore, on each broker."""

import sys

import pytest

if sys.platform != "linux":
    pytest.skip("the campaign watches its processes through Linux's /proc", allow_module_level=True)

from tests.faults import faults, verdict
from tests.faults.campaign import Campaign
from tests.faults.site import BROKERS, Site
from tests.support.machine import program


@pytest.mark.parametrize("broker", BROKERS)
def test_after_faults_the_ledger_equals_the_fault_free_one(tmp_path, broker):
    program("micropython")
    with Site(tmp_path, broker) as site:
        site.open()
        campaign = Campaign(site, 1, faults.QUICK, longest=1)
        campaign.run(len(faults.QUICK))
        assert campaign.rolled_back_um[0] > 0
        verdict.check(site, verdict.fault_free(site))
    if not site.disk.mounted:
        pytest.skip("passed, but without a full disk: that needs the right to mount a tmpfs")
