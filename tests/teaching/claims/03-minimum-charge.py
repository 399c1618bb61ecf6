# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from machinesim.scenario.machines import preset

means = both.summary.set_index(["machine", "code"])
s1, c5 = on_cdc.loc["S1V2"], on_cdc.loc["C5V7"]
ki_s1, ki_c5 = means.loc["ki10", "S1V2"], means.loc["ki10", "C5V7"]
winner = bills.idxmin(axis="columns")
by_minimum = tariffs.summary.pivot_table("tm_s", index="machine.tariff.min_words", columns="code")
lead = by_minimum.C5V7 - by_minimum.S1V2
below = lead[lead > 0].index.max()
crossing = below + 64 * lead[below] / (lead[below] - lead[below + 64])
city = contest["networks"][0]
sizes = ms.solve(city, "S1V2", timeline=True).timeline.query("kind == 'transfer'").words

says("too large for a job's memory", ms.solve(city, "S1").status == "cnr")
says("a mean over two roots", (both.summary.roots == 2).all())
says("mostly of 128 words", (sizes == 128).mean() > 0.9)
says("pages of 2,000 words", c5.buffer_words == 2000)
says("most of them several times", c5.words_moved > 3 * 2 * city.arcs)
says("does more computing", c5.cp_s > 2 * s1.cp_s)
says(
    "at least 512 words a request, and the KI10 for at least 128",
    (preset("cdc6600").tariff.min_words, preset("ki10").tariff.min_words) == (512, 128),
)
says("The KI10 has the slower processor", ki_c5.cp_s > c5.cp_s)

says("They move nearly the same number of words", 0.8 < s1.words_moved / c5.words_moved < 1.25)
says("each small request of S1V2 is billed as 512 words", about(s1.words_billed / s1.requests, 512))
says("more than 3 times what it moves", s1.words_billed > 3 * s1.words_moved)
says("C5V7 pays for exactly what it moves", c5.words_billed == c5.words_moved)

says("C5V7 wins on the CDC 6600, and S1V2 wins on the KI10", c5.tm_s < s1.tm_s and ki_s1.tm_s < ki_c5.tm_s)
says("at least a third more", min(s1.tm_s / c5.tm_s, ki_c5.tm_s / ki_s1.tm_s) > 4 / 3)
says("the same arcs on both machines", (means.groupby("code").arcs_examined.nunique() == 1).all())
says("S1V2 is billed only for what it moves", ki_s1.words_billed == ki_s1.words_moved)
says("extra computing decides the contest", ki_c5.cp_s - ki_s1.cp_s > 0.7 * (ki_c5.tm_s - ki_s1.tm_s))

says(
    "With 512 words C5V7 wins on both machines, and with 128 S1V2 wins on both",
    winner.tolist() == ["C5V7", "S1V2", "S1V2", "C5V7"]
    and (strict["tariff"]["min_words"], lenient["tariff"]["min_words"]) == (512, 128),
)
says("C5V7's bill does not move at all", bills.C5V7.nunique() == 2)
says("exactly the same work under either tariff", swapped.summary.elapsed_s.nunique() == 4)

says("CP plus 0.004 s for every 64 words billed", exactly(s1.tm_s, s1.cp_s + 0.004 * s1.words_billed / 64))
says("The lines cross between 192 and 320 words", lead[192] > 0 > lead[320])
says("The estimate is a little high", crossing < estimate < 1.2 * crossing)
says("first fills S1V2's buffer is far past the minimum", sizes.iloc[0] > 20 * 512)
says("flat up to 128 words", by_minimum.S1V2[64] == by_minimum.S1V2[128] < by_minimum.S1V2[192])

says("busy more than twice as long", s1.io_s > 2 * c5.io_s)
says("mostly in waiting for the platter", s1.rotate_s > s1.io_s / 2)
says(
    "within 25% of each other",
    max(s1.elapsed_s, c5.elapsed_s) / min(s1.elapsed_s, c5.elapsed_s) < 1 + 25 / 100,
)
says("has no answer until you say what is paid for", winner.nunique() == 2)

says("about 8.5 ms a request", round(fair["tariff"]["request_s"] / MS, 1) == 8.5)
says("about half a turn of the platter", about(fair["tariff"]["request_s"], 30 / preset("cdc6600").disk.rpm))
says("about 0.02 ms a word", round(fair["tariff"]["word_s"] / MS, 2) == 0.02)
says("within 15% of the disk's time", ((priced.tm_io_s / priced.io_s - 1).abs() < 15 / 100).all())
says(
    "C5V7 still wins, but S1V2 pays less than 20% more",
    1 < priced.tm_s["S1V2"] / priced.tm_s["C5V7"] < 1 + 20 / 100,
)
says("it paid about twice as much", about(s1.tm_s / c5.tm_s, 2))
