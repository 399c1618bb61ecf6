"""The page of `watch` in a real browser, against `solve` and its timeline."""

from contextlib import contextmanager

import pytest

import machinesim as ms
from machinesim.parts import FifoList, StarBuffer, Tree

CODES = ("C2V10", "bellman-ford")
CYLINDER_SECTORS = 24 * 19  # of the CDC's disk
TOWN = {"transit": {"rows": 8, "columns": 9, "terminals": 2, "terminal_degree": 12}}
AWKWARD = '<b>bold</b> </script><script>document.title = "run"</script> &amp; {{ 1 }}'


@contextmanager
def opened(browser, file, width=1366, motion="reduce"):
    """Nothing may be complained of, and nothing fetched."""
    page = browser.new_page(viewport={"width": width, "height": 800}, reduced_motion=motion)
    complaints, requests = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda asked: requests.append(asked.url))
    page.goto(file.as_uri())
    page.frames[-1].wait_for_selector("#controls:enabled")
    yield page
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.close()


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    file = tmp_path_factory.mktemp("watch") / "watch.html"
    ms.watch(out=file)
    return file


@pytest.fixture(scope="module")
def runs():
    return [ms.solve("small-city", code, buffer_words=2048, timeline=True) for code in CODES]


def values(page, name):
    found = page.eval_on_selector_all(f"[data-show={name}]", "all => all.map(one => one.dataset.value)")
    return [float(value) for value in found]


def clock(page):
    return float(page.get_attribute("#clock", "data-value"))


def transfers(run):
    events = run.timeline
    return events[events["kind"] == "transfer"].assign(
        end_s=lambda each: each["start_s"] + each["duration_s"]
    )


def assert_ends_as(page, runs):
    page.locator("#scrubber").press("End")
    columns = {"requests": "requests", "used": "words_used", "moved": "words_moved", "billed": "words_billed"}
    for name, column in columns.items():
        assert values(page, name) == [getattr(run, column) for run in runs]
    for name, column in {"bill": "tm_s", "processor": "cp_s", "io": "tm_io_s"}.items():
        assert values(page, name) == pytest.approx([getattr(run, column) for run in runs], rel=1e-7)
    assert values(page, "hits") == [run.hits or 0 for run in runs]
    assert clock(page) == max(run.elapsed_s for run in runs)


def test_the_usual_page_is_small(usual):
    assert usual.stat().st_size <= 3_000_000


@pytest.mark.parametrize("width", [1366, 360])
def test_it_ends_with_what_solve_gives(browser, usual, runs, width):
    with opened(browser, usual, width) as page:
        assert_ends_as(page, runs)
        assert page.eval_on_selector_all(".picture", "all => all.map(one => +one.dataset.filled)") == [
            988,
            988,
        ]
        page.locator("#size").press("ArrowRight")
        assert_ends_as(page, [ms.solve("small-city", code, buffer_words=4096) for code in CODES])


def test_the_arm_is_where_the_timeline_has_it(browser, usual, runs):
    made, seen = transfers(runs[0]), set()
    with opened(browser, usual) as page:
        for place in (500, 100, 300, 700, 900, 600):  # half-way first, and then back and forth
            page.fill("#scrubber", str(place))
            assert clock(page) == pytest.approx(runs[0].elapsed_s * place / 1000)
            done = made[made["end_s"] <= clock(page)]
            assert values(page, "requests")[0] == len(done)
            ends = made["sector"].iloc[[len(done) - 1, len(done)]] // CYLINDER_SECTORS
            assert min(ends) <= float(page.locator(".disk").first.get_attribute("data-cylinder")) <= max(ends)
            while values(page, "requests")[0] == len(done):
                page.click("#step")
            assert float(page.locator(".disk").first.get_attribute("data-cylinder")) == ends.iloc[1]
            seen.add(ends.iloc[1])
    assert len(seen) > 1


def test_the_keyboard_steps_one_request_and_a_sentence_explains_it(browser, usual, runs):
    ends = sorted(end for run in runs for end in transfers(run)["end_s"])
    with opened(browser, usual) as page:
        for steps in (1, 2, 3):
            page.keyboard.press("ArrowRight")
            assert (sum(values(page, "requests")), clock(page)) == (steps, pytest.approx(ends[steps - 1]))
        page.keyboard.press("ArrowLeft")
        page.keyboard.press("ArrowLeft")
        assert clock(page) == pytest.approx(ends[0])
        star_words = 2 * ms.load_network("small-city").degrees[0]
        # One sector of 24 passes in 694 microseconds at 3,600 rpm.
        said = " ".join(page.text_content("#spoken").split())
        assert said.startswith(f"C2V10: Request 1 read 64 words, of which the program uses {star_words}.")
        assert said.endswith(
            "694 µs moving the words. It is billed as 512 words, the minimum, and costs 0.0320 s."
        )


def test_it_plays_by_itself_unless_motion_is_to_be_reduced(browser, usual):
    with opened(browser, usual, motion="no-preference") as page:
        page.wait_for_selector("#clock:not([data-value='0'])")
        page.keyboard.press("Space")
        assert page.text_content("#play") == "Play"
    with opened(browser, usual) as page:
        assert (page.text_content("#play"), clock(page)) == ("Play", 0)


def test_sorts_on_a_machine_that_also_bills_memory(browser, tmp_path):
    machine, codes = (
        {"extends": "ki10", "tariff": {"memory_weight": 1e-6}},
        ["merge-sort", "paged-sort", "scan"],
    )
    keys = {"machine": machine, "buffer_words": 512, "block_words": 128}
    ms.watch("records-700", codes, out=tmp_path / "w.html", **keys)
    with opened(browser, tmp_path / "w.html") as page:
        assert_ends_as(page, [ms.solve("records-700", code, **keys) for code in codes])
        shades = page.evaluate("player.sides.map(side => [...side.picture.shades])")
        assert [each == sorted(each) for each in shades] == [True, True, False]


def test_a_users_code_on_a_flat_device_in_a_notebook(browser, tmp_path):
    def mine(job, root, buffer_words=None):
        tree, pending, stars = Tree(job, root), FifoList(job, root), StarBuffer(job, buffer_words)
        while pending:
            node = pending.pop()
            for head, length in (yield from stars.fetch(node)):
                if tree.distance[node] + length < tree.distance[head]:
                    tree.distance[head], tree.predecessor[head] = tree.distance[node] + length, node
                    pending.add(head)
                    job.count(arcs_examined=1, labels_changed=1)
        job.add_caveat(AWKWARD)
        return tree

    mine.__doc__ = mine.__name__ = AWKWARD
    town = ms.load_network(TOWN | {"name": AWKWARD})
    keys = {"machine": {"extends": "nvme", "name": AWKWARD}, "buffer_words": 100}
    cell = ms.watch(town, [mine, "C5V7"], prefetch=True, **keys)._repr_html_()
    (tmp_path / "w.html").write_text(f'<meta charset="utf-8"><link rel="icon" href="data:,">{cell}', "utf-8")
    with opened(browser, tmp_path / "w.html") as notebook:
        page = notebook.frames[-1]
        page.fill("#scrubber", "500")
        assert page.text_content("[data-show=disk]").startswith("1 request in flight")
        assert_ends_as(page, [ms.solve(town, mine, **keys), ms.solve(town, "C5V7", prefetch=True, **keys)])
        assert page.text_content("h2") == page.text_content(".does") == AWKWARD
        assert page.text_content("header").count(AWKWARD) == 2
        first, second = page.locator("[data-show=caveat]").all_text_contents()
        assert (AWKWARD in first, "extrapolation" in second) == (True, True)
        assert (page.locator("script").count(), page.title().startswith(AWKWARD)) == (2, True)


def test_a_functions_arrays_are_drawn_with_the_pages_in_memory_lit(browser, tmp_path):
    codes, keys = ["transpose-rows", "transpose-tiles"], {"n": 64, "buffer_words": "3pages"}
    ms.watch(codes=codes, out=tmp_path / "watch.html", **keys)
    with opened(browser, tmp_path / "watch.html") as page:
        lit = "all => all.map(one => Number(one.dataset.filled))"
        assert page.eval_on_selector_all(".picture", lit) == [0, 0]
        assert_ends_as(page, [ms.solve(code=code, **keys) for code in codes])
        assert page.eval_on_selector_all(".picture", lit) == [3, 3]
