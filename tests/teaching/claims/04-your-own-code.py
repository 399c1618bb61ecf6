# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from importlib.resources import files

import yaml

import machinesim_scenarios

solution = enter(linger)
whole = yaml.safe_load((files(machinesim_scenarios) / "challenge.yaml").read_text(encoding="utf-8"))
rival = rivals.set_index("code")
of_1978 = rival.tm_s.drop("sift")
unchanged = ranking.tm_s["your code"]

says("2,510 nodes and 15,000 arcs", (city.nodes, city.arcs) == (2510, 15_000))
says("The copy matches C2V10 exactly", (copy.requests, copy.tm_s) == (champion.requests, champion.tm_s))
says("each arc more than 5 times on average", copy.arcs_examined > 5 * city.arcs)
says("The buffer catches many of these returns", copy.words_used / 2 < 0.7 * copy.arcs_examined)
says("more than 2 requests for each node", copy.requests > 2 * city.nodes)

says("It gives a wrong tree", "wrong tree" in verdict)
says("names an arc that proves it wrong", " -> " in verdict)

says("2,510 requests, one for each node", dijkstra.requests == 2510)
says("less than half of C2V10's bill", dijkstra.tm_s < champion.tm_s / 2)
says("there is never a hit", dijkstra.words_used == 2 * dijkstra.arcs_examined)
says(
    "No code that fetches a star at a time can make fewer",
    dijkstra.reached == (city.degrees > 0).sum() == 2510,
)

says("more than twice as many arcs", swept.arcs_examined > 2 * dijkstra.arcs_examined)
says("pays less than half as much", swept.tm_s < dijkstra.tm_s / 2)
says("fewer than a tenth as many", swept.requests < dijkstra.requests / 10)

says("less than half the requests of `sweep`", solution.requests < swept.requests / 2)
says("under a tenth of C2V10's", solution.tm_s < champion.tm_s / 10)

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
    solution.arcs_examined > dijkstra.arcs_examined and solution.tm_s < dijkstra.tm_s,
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
