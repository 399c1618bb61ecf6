# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from importlib.resources import files
from types import SimpleNamespace

import yaml

import machinesim_scenarios

solution = ms.solve(city, linger, memory_words=35_000)
whole = yaml.safe_load((files(machinesim_scenarios) / "challenge.yaml").read_text(encoding="utf-8"))
rival = rivals.set_index("code")
of_1978 = rival.tm_s.drop("sift")
unchanged = ranking.tm_s["your code"]
reading, writing = rows.lines.itertuples()
side, tile = by_tiles.__defaults__
page = rows.buffer_words // 16


def with_pages(code, pages):
    return ms.solve(code=code, buffer_words=f"{pages}pages")


def counting_dijkstra(job, root):
    """Runs `dijkstra` on a job that notes every arc that it hands out."""

    def arcs(node):
        star = job.arcs(node)
        examined.extend(star)
        return star

    return dijkstra(SimpleNamespace(arcs=arcs), root)


examined = []
ms.solve(city, counting_dijkstra)

says("pages of 512 words", page == 512)
says("A page holds 4 rows, so each array fills 32 pages", (page / side, side * side / page) == (4, 32))
says("The buffer holds 16 pages", rows.buffer_words == with_pages(by_rows, 16).buffer_words)
says("Both lines touch 16,384 numbers", reading.touches == writing.touches == 16_384)
says("needs 32 requests", (reading.text, reading.reads, reading.writes) == ("number = a[i, j]", 32, 0))
says(
    "32 reads and as many writes for each of its 128 columns, or 8,192 requests",
    writing.reads == writing.writes == 128 * 32 == 8192 / 2,
)

says("a square of 16 by 16 numbers", tile == 16)
says("A tile crosses only 4 pages of `b`", tile * side / page == 4)
says(
    "`by_tiles` needs just 6 pages (3,072 words)",
    6 * page == 3072 and with_pages(by_tiles, 6).tm_s < rows.tm_s / 10 < with_pages(by_tiles, 5).tm_s,
)
says(
    "`by_rows` needs 34 pages (17,408 words)",
    34 * page == 17_408 and with_pages(by_rows, 34).tm_s < rows.tm_s / 10 < with_pages(by_rows, 33).tm_s,
)
says(
    "it reads each page only once, and no order is cheaper",
    with_pages(by_rows, 34).misses == 2 * side * side / page
    and exactly(with_pages(by_rows, 34).tm_s, curves.summary.tm_s.min()),
)

says("The city has 2,510 nodes", city.nodes == 2510)
says("the buffer holds 4 pages", plain.buffer_words == bundled.buffer_words == 4 * page)
says("A page brings dozens of stars", 24 <= page / (2 * city.arcs / city.nodes) < 100)
says("about one request for each node", about(plain.requests, city.nodes))
says("does no better than S1V2", plain.requests >= bundled.requests and plain.tm_s >= bundled.tm_s)
says("most of each page goes unused", 2 * city.arcs + 2 * city.nodes < plain.words_moved / 10)
says("would fill over three buffers", plain.outside_words > 3 * plain.buffer_words)
says("the run carries a warning", "outside its arrays" in plain.caveat and not bundled.caveat)
says("and gets no bill", "wrong distances" in verdict and " -> " in verdict)

says("about as large as the buffer of `dijkstra`", about(swept.buffer_words, plain.buffer_words))
says("examines each of the 15,000 arcs once", len(examined) == city.arcs == 15_000)
says("more than three times as many arcs", swept.arcs_examined > 3 * city.arcs)
says("pays less than a third as much", swept.tm_s < plain.tm_s / 3)
says("fewer than a tenth as many", swept.requests < plain.requests / 10)

says("less than half the requests of `sweep`", solution.requests < swept.requests / 2)

bills = ms.curve(city, [sweep, linger], buffer_words=[2000, 12_000]).summary
bills = bills.pivot_table("tm_s", index="buffer_words", columns="code")
*smaller, largest = by_page.summary.itertuples()
says("pays more with pages of 12,000 words than with pages of 2,000", bills.sweep[12_000] > bills.sweep[2000])
says(
    "The large drop comes only when a single page holds the whole network",
    largest.requests == 1 and largest.tm_s < swept.tm_s / 2 < min(each.tm_s for each in smaller),
)
says("At both sizes it pays less than half as much", (bills.linger < bills.sweep / 2).all())

says("`dijkstra`, which would come first", challenge(dijkstra).index[0] == "your code")
says(
    "A code has 70,000 words on the CDC 6600, of which the program takes 7,000",
    (rules["memory_words"], rules["program_words"]) == (70_000, 7000),
)
says("These are the rules", all(whole[key] == value for key, value in rules.items() if key != "networks"))
says("The whole challenge has eight cities", len(whole["networks"]) == 8)
says(
    "only the first of them, with its three roots",
    rules["networks"] == whole["networks"][:1] and (rival.roots == 3).all(),
)
says("three of the best codes of 1978", list(rival.index) == whole["codes"] and len(of_1978) == 3)
says(
    "fill 60,000 words, and do not fit beside the arrays",
    2 * ms.load_network("transit-5").arcs == 60_000 and ms.solve("transit-5", "S1").status == "cnr",
)
says(
    "less than a fifth of the bill of C5V7, the best of the others",
    of_1978.idxmin() == "C5V7" and rival.tm_s["sift"] < of_1978["C5V7"] / 5,
)
says("it makes fewer than 10 requests", rival.requests["sift"] < 10)
says("the sort together cost more than C5V7", sorting.tm_s + rival.tm_s["sift"] > of_1978["C5V7"])
says("From the second root on, they cost less", sorting.tm_s + 2 * rival.tm_s["sift"] < 2 * of_1978["C5V7"])
says("The unchanged `sweep` beats only S2V4", list(of_1978.index[of_1978 > unchanged]) == ["S2V4"])
says("`linger` beats all the codes of 1978 here", paged.tm_s[2000] < of_1978.min())
says(
    "even if that takes more work",
    solution.arcs_examined > len(examined) and solution.tm_s < plain.tm_s,
)

says(
    "Pages of 2,000 words leave most of the challenge's memory unused",
    2000 + 7000 + 3 * ms.load_network("transit-5").nodes < rules["memory_words"] / 2,
)
says(
    "from 28 s with pages of 2,000 words to 15 s with pages of 32,000",
    (round(paged.tm_s[2000]), round(paged.tm_s[32_000])) == (28, 15),
)
says("more than twice the bill of `sift`", paged.tm_s[32_000] > 2 * rival.tm_s["sift"])
says("Pages of 48,000 words do not fit", paged.status[48_000] == "cnr")
says("a word costs the same in a page of any size", about(*(paged.tm_io_s / paged.words_moved).dropna()))
says("still reads about three times the network", about(paged.words_moved[32_000], 3 * 60_000))
says("`sift` reads less than the whole network", rival.words_moved["sift"] < 60_000)
