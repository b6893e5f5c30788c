import asyncio
import logging

from axislife.alerts import Watch
from axislife.ledger import Ledger
from tests.support.machine import axislife, free_port
from tests.support.servicing import HOUR, Shop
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
