"""Keeps the ledger's destinations in step with the plant file, and says which of them fail."""

from collections.abc import Iterator

from axislife.alerts.delivery import Destination, destination_name
from axislife.ledger import Ledger, Notice
from axislife.maintenance import iso, local
from axislife.units import DAY

# A failure that is over sooner than this is not worth a message.
_TELL_AFTER = 30.0


def register(ledger: Ledger, destinations: list[Destination]) -> dict[int, Destination]:
    """Each destination by its number in the outbox, which stays with its URL wherever that moves in the list.

    A new URL takes over what waited for one that left in the same edit, for it is most likely that one corrected.
    """
    wanted = {destination.fingerprint: destination for destination in reversed(destinations)}
    outbox, numbered, new = ledger.alerts, {}, []
    with ledger.transaction():
        gone = outbox.destinations()
        for fingerprint, destination in sorted(wanted.items(), key=lambda pair: pair[1].place):
            same = (old for old in gone if old.fingerprint == fingerprint)
            by_place = (old for old in gone if old.fingerprint is None and old.place == destination.place)
            if known := next(same, None) or next(by_place, None):
                gone.remove(known)
                outbox.put_destination(known._replace(place=destination.place, fingerprint=fingerprint))
                numbered[known.id] = destination
            else:
                new.append(destination)
        waiting = outbox.waiting()
        longest = max(gone, key=lambda old: waiting.get(old.id, 0), default=None)
        for index, destination in enumerate(new):
            number = outbox.add_destination(destination.place, destination.fingerprint)
            numbered[number] = destination
            if predecessor := gone[index] if len(gone) == len(new) else longest:
                outbox.copy_notices(predecessor.id, number)
        for old in gone:
            outbox.drop_destination(old.id)
    return numbered


def delivery_problems(ledger: Ledger, now: float) -> list[str]:
    """A sentence for each destination that fails, or has refused a message within a day."""
    return [sentence for _, _, sentence in _problems(ledger, now)]


def tell_of_failures(ledger: Ledger, now: float, title: str) -> None:
    """Through the other destinations that work, at most once a day for each."""
    outbox = ledger.alerts
    for number, since, sentence in _problems(ledger, now):
        states = {state.id: state for state in outbox.destinations()}
        state = states.pop(number)
        others = [other.id for other in states.values() if other.failing is None]
        if others and now - since >= _TELL_AFTER and (state.told_at is None or now - state.told_at >= DAY):
            with ledger.transaction():
                for other in others:
                    outbox.queue(other, Notice(now, "warning", title, sentence))
                outbox.put_destination(state._replace(told_at=now))


def _problems(ledger: Ledger, now: float) -> Iterator[tuple[int, float, str]]:
    for state in ledger.alerts.destinations():
        name = destination_name(state.place)
        if state.failing is not None:
            sentence = (
                f"{name}, or one of its recipients, has not taken notifications since "
                f"{local(iso(state.failing), with_time=True)}; they wait for it. Check its URL and that the "
                "service runs: `axislife alerts PLANT test` tries it."
            )
            yield state.id, state.failing, sentence
        elif state.refused is not None and now - state.refused < DAY:
            sentence = (
                f"{name} refused a notification on {local(iso(state.refused), with_time=True)}, which was given "
                "up. Check the service's filters and size limit, and run `axislife alerts PLANT` to see the alerts."
            )
            yield state.id, state.refused - _TELL_AFTER, sentence
