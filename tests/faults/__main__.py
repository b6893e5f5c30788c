"""The long fault campaign, with real processes: python -m tests.faults. See docs/faults.md."""

import argparse
import tempfile
import time
from pathlib import Path

from tests.faults import faults, verdict
from tests.faults.campaign import Campaign
from tests.faults.machine import CYCLE_S, CYCLE_UM
from tests.faults.site import BROKERS, Site


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.faults", description=__doc__)
    parser.add_argument("--faults", type=int, default=200, help="on each broker (default: 200)")
    parser.add_argument("--seed", type=int, default=1, help="chooses their order and length (default: 1)")
    parser.add_argument("--broker", choices=BROKERS, help="default: one after the other")
    args = parser.parse_args()
    for broker in [args.broker] if args.broker else BROKERS:
        folder, began = Path(tempfile.mkdtemp(prefix="axislife-faults-")), time.monotonic()
        print(f"{broker}, seed {args.seed}: the logs are in {folder}", flush=True)
        with Site(folder, broker) as site:
            site.open()
            if not site.disk.mounted:
                print("  No disk will be filled: that needs the right to mount a tmpfs.")
            campaign = Campaign(site, args.seed, faults.ALL, longest=5)
            campaign.run(args.faults)
            describe(site, campaign)
            verdict.check(site, verdict.fault_free(site))
        print(f"  Passed, in {time.monotonic() - began:.0f} s: the steady axes equal the fault-free ledger.")


def describe(site, campaign):
    print(f"  {campaign.struck.total()} faults, {campaign.in_flow} of them within 2 s of a booking")
    print("  " + ", ".join(f"{count} {name}" for name, count in sorted(campaign.struck.items())))
    print(f"  The gateway could not book {site.gateway.log.read_text().count('Nothing is booked')} times")
    log, entries = site.gateway.log.read_text(), site.planner.entries()
    print(
        f"  It reloaded the plant file {log.count('Reloaded')} times, and refused it {log.count('is refused')} times"
    )
    print(
        f"  The ledger has {len(entries)} history entries, {sum(bool(e['undone']) for e in entries)} of them undone"
    )
    print(f"  Unless it was filled, the small disk held at most {site.most_used / 1e6:.1f} MB")
    print(f"  The restores took back {', '.join(f'{um / 1e6:.0f} m' for um in campaign.rolled_back_um)}")
    for name, record in site.records().items():
        machine = site.machines[name]
        line = f"  {name}: moved {machine.cycles * CYCLE_UM / 1e6:.6f} m, booked {record.wear.travel:.6f} m"
        if machine.cuts:
            worst = max(cut.unsaved_um for cut in machine.cuts) / CYCLE_UM * CYCLE_S
            line += f"; {len(machine.cuts)} power cuts, the worst with {worst:.0f} s of motion unsaved"
        print(line, flush=True)


main()
