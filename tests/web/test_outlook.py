"""The outlook's page, and its sentence on a coast's page."""

import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from playwright.sync_api import expect

from dartwatch.reliability import outlook
from dartwatch.report.outlook.document import chance
from dartwatch.web.routes import create_app
from tests.web.pages import Parsed, between


def text_at(rig, path):
    reply = rig.visit(path)
    assert reply.status_code == 200
    return Parsed(reply.text).text


def sentence(rig, path):
    return between(text_at(rig, path), "The chance that ", "%.")


@pytest.fixture
def small(rig):
    rig.start()
    rig.step(down=["46402"], hours=48)
    return rig


def test_a_coasts_page_the_outlook_and_the_command_agree(small, cli):
    said = sentence(small, "/site/hilo")
    assert said == sentence(small, "/outlook?site=hilo") != sentence(small, "/site/hilo?up=46402")
    terms = "--table", "aleutians-2016", "--down", "46402", "--start", small.now.date()
    assert said in " ".join(cli("outlook", *terms, "--site", "hilo").out.split())
    hilo = next(s for s in cli.json("outlook", *terms)["sites"] if s["site"] == "hilo")
    assert f"{said}%".endswith(chance(hilo["p_red" if "still" in said else "p_ever_red"]))


def test_it_is_worked_out_once_for_each_state(small):
    with mock.patch.object(outlook, "evaluate", wraps=outlook.evaluate) as evaluate:

        def work():
            evaluate.reset_mock()
            text_at(small, "/site/hilo"), text_at(small, "/outlook")
            return evaluate.call_count

        assert work() and not work()
        small.step(down=["46402"])
        assert not evaluate.call_count and not work()  # neither for the poll nor after it
        small.step(down=["46402", "46403"], hours=48)
        assert not evaluate.call_count and work()


def test_a_slow_outlook_holds_up_no_other_page(small):
    app, begun, done = create_app(small.monitor), threading.Event(), threading.Event()
    spared = outlook.Futures._days_spared

    def slowly(*given):
        begun.set()
        assert done.wait(60)
        return spared(*given)

    with mock.patch.object(outlook.Futures, "_days_spared", slowly), ThreadPoolExecutor() as pool:
        slow = pool.submit(app.test_client().get, "/outlook?seed=5")
        assert begun.wait(60)
        assert "The chance that" in app.test_client().get("/site/hilo").text and not slow.done()
        done.set()
        assert slow.result().status_code == 200


def test_a_service_that_cannot_see_gives_no_chance(small):
    small.now += 50 * small.monitor.setup.every
    assert "The chance that" not in text_at(small, "/site/hilo")
    assert "No answer: the buoys' states are not known" in text_at(small, "/outlook")


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("days=9999", "from 1 to 730"),
        ("repair=1%3D2030-01-01", "no buoy '1'"),
        ("start=<b>", "'<b>' is not a time"),
        ("site=nowhere", "nowhere"),
        ("no_repairs=maybe", "neither true nor false"),
    ],
)
def test_a_bad_question_keeps_the_form(small, query, cause):
    reply = small.visit(f"/outlook?{query}")
    assert reply.status_code == 400 and cause in Parsed(reply.text).text and "<form" in reply.text


@pytest.mark.slow
def test_the_form_keeps_the_coast_and_the_what_if(service, open_page):
    page = open_page()
    page.goto(f"{service.home}site/kodiak?down=46410")
    page.get_by_role("link", name="Its outlook").click()
    page.click("#question summary")
    page.fill("#days", "120")
    page.select_option("#no_repairs", "yes")
    page.click("#ask")
    expect(page.locator("h1")).to_contain_text("120 days")
    expect(page.locator(".answer")).to_contain_text("Kodiak is still red")
    expect(page.locator(".answer")).to_contain_text("over 99%")
    assert "down=46410" in page.url and page.locator(".chart").is_visible()
