import asyncio
import json
import logging
import time
import urllib.request

import pytest

from axislife.alerts import Watch
from axislife.alerts.destination_log import delivery_problems
from axislife.ledger import Ledger, Notice
from axislife.plant import load_plant
from tests.support.brokers import gateway, mosquitto, write_plant
from tests.support.machine import axislife, free_port, wait_until
from tests.support.mail import mail_server
from tests.support.servicing import AXIS, DAY, HOUR, Shop, Watched
from tests.support.webhook import webhook


def watch_until(shop, condition):
    """Runs a new watch on a new connection, as a restarted gateway does."""

    async def publish(axis, payload):
        return True

    async def run(ledger):
        task = asyncio.create_task(Watch(shop.plant, ledger).run(publish))
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.02)
        task.cancel()

    with Ledger.write(shop.plant.data, lambda: shop.time) as ledger:
        asyncio.run(run(ledger))


def test_a_webhook_that_is_down_for_an_hour_gets_its_messages_and_blocks_no_other(tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    with webhook() as down, webhook() as up:
        down.up = False
        shop = Shop(tmp_path, f'[alerts]\nnotify = ["{down.url}", "{up.url}"]')
        shop.work(14)
        watch_until(shop, lambda: up.messages and shop.ledger.alerts.destination(0).failing)
        shop.run(HOUR)
        shop.service("lubricated")
        watch_until(shop, lambda: len(up.messages) == 3)
        assert down.messages == [] and shop.ledger.alerts.waiting() == {0: 2}
        down.up = True
        watch_until(shop, lambda: not shop.ledger.alerts.waiting())
    assert [message["type"] for message in down.messages] == ["warning", "success"]
    assert "alerts.notify[1], or one of its recipients, has not taken" in up.messages[-1]["message"]
    assert "delivered late" in down.messages[0]["message"]
    assert "alerts.notify[1] did not take" in caplog.text
    stored = b"".join(file.read_bytes() for file in shop.plant.data.iterdir()).decode("latin-1")
    assert not any(secret in caplog.text + stored for secret in ("hunter2", "s3cret"))


def test_the_test_command_tries_each_destination_and_shows_no_secret(tmp_path):
    with webhook() as hook:
        dead = f"json://user:hunter2@127.0.0.1:{free_port()}/s3cret"
        shop = Shop(tmp_path, f'[alerts]\nnotify = ["{dead}", "{hook.url}"]')
        result = axislife("alerts", shop.path, "test")
    assert [message["title"] for message in hook.messages] == ["axislife test"]
    assert (result.returncode, result.stdout) == (2, "Sent to alerts.notify[2].\n")
    assert (
        result.stderr.startswith("axislife: alerts.notify[1] did not take") and "s3cret" not in result.stderr
    )


def test_a_url_that_apprise_cannot_use_is_named_by_its_place(tmp_path):
    result = axislife("alerts", Shop(tmp_path, '[alerts]\nnotify = ["nope://s3cret"]').path, "test")
    assert (
        result.returncode == 2 and "notify[1] is not a URL" in result.stderr and "s3cret" not in result.stderr
    )


def with_outbox(folder, urls, *texts):
    """A shop where each text, as a title and a body, waits for every URL."""
    shop = Watched(folder, alerts=f"[alerts]\nnotify = {urls!r}")
    shop.watch.step()
    for destination in shop.ledger.alerts.destinations():
        for title, body in texts:
            shop.ledger.alerts.queue(destination.id, Notice(shop.time, "warning", title, body))
    return shop


def titles(hook):
    return [message["title"] for message in hook.messages]


LINES = [
    f"Press {number}: 85% of the lubrication interval is used. {'Grease it. ' * 9}End."
    for number in range(18)
]


def test_a_text_past_a_size_limit_that_nobody_declared_arrives_whole_in_pieces(tmp_path):
    with webhook(lambda message: len(message["message"]) > 2000) as hook:
        shop = with_outbox(tmp_path, [hook.url], ("Long", "\n".join(LINES)), ("Next", "Short."))
        watch_until(shop, lambda: not shop.ledger.alerts.waiting())
    assert titles(hook)[:2] == ["Long", "Long (continued)"]
    assert "\n".join(message["message"] for message in hook.messages).splitlines() == [*LINES, "Short."]
    assert delivery_problems(shop.ledger, shop.time) == []


def test_a_message_that_is_always_refused_lets_the_next_pass_and_is_told_elsewhere(tmp_path):
    with webhook(lambda message: "Spam" in message["message"]) as hook, webhook() as other:
        shop = with_outbox(
            tmp_path, [hook.url, other.url], ("First", "Spam press.\nLathe."), ("Next", "Mill.")
        )
        # `watch_until` gives up after a minute.
        watch_until(shop, lambda: "Next" in titles(hook) and len(other.messages) == 3)
    assert titles(hook) == ["axislife: a message may be missing", "First (continued)", "Next"]
    assert hook.messages[1]["message"] == "Lathe." and hook.attempts == 6
    assert "alerts.notify[1] refused a notification" in other.messages[-1]["message"]
    assert "alerts.notify[1] refused a notification" in delivery_problems(shop.ledger, shop.time)[0]


def test_a_refused_recipient_costs_the_others_nothing_and_catches_up(tmp_path):
    with mail_server() as mail:
        mail.refused = {"gone", "away"}
        url = mail.url("gone", "ana", "away")
        shop = with_outbox(tmp_path, [url], ("One", "Press."), ("Two", "Lathe."), ("Three", "Mill."))
        watch_until(shop, lambda: delivery_problems(shop.ledger, shop.time))
        assert mail.subjects == {"ana": ["One", "Two", "Three"]}
        mail.refused = {"gone"}
        watch_until(shop, lambda: len(mail.subjects["away"]) == 3)
        shop.time += 8 * DAY
        watch_until(shop, lambda: not shop.ledger.alerts.waiting())
    assert mail.subjects == {"ana": ["One", "Two", "Three"], "away": ["One", "Two", "Three"]}


def test_services_that_were_down_for_a_day_get_every_message_once(tmp_path):
    texts = [(f"Alert {number}", "\n".join(LINES[: number + 1])) for number in range(6)]
    with mail_server() as mail, webhook() as hook:
        mail.refused, hook.up = {"ana"}, False
        shop = with_outbox(tmp_path, [mail.url("ana"), hook.url], *texts)
        watch_until(shop, lambda: len(delivery_problems(shop.ledger, shop.time)) == 2)
        shop.time += DAY
        attempts = hook.attempts
        watch_until(shop, lambda: hook.attempts > attempts + 1)
        mail.refused, hook.up = set(), True
        watch_until(
            shop, lambda: not (shop.ledger.alerts.waiting() or delivery_problems(shop.ledger, shop.time))
        )
    for arrived in (mail.subjects["ana"], titles(hook)):
        assert [title for title in arrived if title.startswith("Alert")] == [title for title, _ in texts]


@pytest.mark.parametrize("corrected", [False, True])
def test_an_edit_of_the_urls_keeps_what_waits_for_those_that_stay(tmp_path, corrected):
    first, second = (f"json://127.0.0.1:{free_port()}/{name}" for name in ("first", "second"))
    with webhook() as hook:
        shop = with_outbox(tmp_path, [first, second if corrected else hook.url])
        shop.ledger.alerts.queue(1, Notice(shop.time, "warning", "For the second", "Press."))
        shop.describe(f"{AXIS}[alerts]\nnotify = {[first, hook.url] if corrected else [hook.url]!r}")
        watch_until(shop, lambda: hook.messages)
    assert titles(hook) == ["For the second"]


def test_a_running_gateway_names_a_failing_destination_in_its_health_and_in_the_command(tmp_path):
    shop = Shop(tmp_path, start=time.time() - DAY - 5)
    shop.run(DAY, 90_000)
    with webhook() as hook, mosquitto(tmp_path) as port:
        hook.up = False
        plant = write_plant(tmp_path, f'{AXIS}[alerts]\nnotify = ["{hook.url}"]', port)
        listen = load_plant(plant).gateway.listen

        def warnings():
            with urllib.request.urlopen(f"http://{listen.host}:{listen.port}/api/v1/health") as answer:
                return " ".join(json.load(answer)["warnings"])

        with gateway(plant):
            assert "s3cret" not in wait_until(
                lambda: "notify[1]" in (text := warnings()) and text, "the warning"
            )
            assert "notify[1], or one of its recipients, has not taken" in axislife("alerts", plant).stdout
            hook.up = True
            wait_until(lambda: hook.messages and "notify[1]" not in warnings(), "its end")


def test_what_an_earlier_release_queued_by_place_still_arrives(tmp_path):
    with webhook() as first, webhook() as second:
        shop = Shop(tmp_path, f"[alerts]\nnotify = {[first.url, second.url]!r}")
        shop.ledger.alerts.queue(
            shop.ledger.alerts.add_destination(1, None), Notice(shop.time, None, "Old", "Text.")
        )
        watch_until(shop, lambda: not shop.ledger.alerts.waiting())
    assert (titles(first), titles(second)) == ([], ["Old"])
