# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
bills = curves.runs.set_index(["code", "buffer_words"])
s1, bf, sifted = (bills.loc[name] for name in names)
tm, largest = bills.tm_s.unstack("code"), sizes[-1]
saved_by_a_word = (-s1.tm_s.diff() / s1.index.diff()).iloc[1:-1]
by_star, by_block, by_length = rivals
before, after = doubled


def steps(run):
    return run.timeline.query("kind == 'transfer'").sector.diff().dropna()


says("2,510 nodes, and its arcs fill 30,000 words", (city.nodes, 2 * city.arcs) == (2510, 30_000))
says(
    "Each of these codes finds the same distances",
    curves.runs.distance_sum.nunique() == 1 and not curves.runs.caveat.any(),  # and none is extrapolated
)
says("It wants each star once", (s1.arcs_examined == city.arcs).all())
says("one block of 512 words", set(by_block.timeline.words.dropna().mode()) == {512})

says("doubles, from 3,000 to 6,000 words", (before.buffer_words, after.buffer_words) == (3000, 6000))
says("The hits double, from 12% to 24%", [round(100 * run.hit_rate) for run in doubled] == [12, 24])
says("the bill falls by only 13%", round(100 * (1 - after.tm_s / before.tm_s)) == 13)
says("I/O is over 95% of the bill", all(run.tm_io_s > 95 / 100 * run.tm_s for run in doubled))

says("Each code gets a buffer of 6,000 words", {run.buffer_words for run in rivals} == {6000})
says(
    "S1V2 examines the fewest arcs, and has the largest bill",
    by_star is min(rivals, key=lambda run: run.arcs_examined) is max(rivals, key=lambda run: run.tm_s),
)
says(
    "examines 16 times as many and pays about half as much",
    by_block.arcs_examined == 16 * by_star.arcs_examined and about(by_block.tm_s, by_star.tm_s / 2),
)
says("pays about half as much again", about(by_length.tm_s, by_block.tm_s / 2))

says("its requests are scattered", 0.3 < (steps(by_star) > 0).mean() < 0.7)
says("goes back and climbs again, 16 times", (steps(by_block) < 0).sum() + 1 == 16)
says(
    "reads in order too, but makes fewer passes",
    (steps(by_length) > 0).mean() > 0.9 and (steps(by_length) < 0).sum() < (steps(by_block) < 0).sum(),
)
says("take about equally long", about(by_star.elapsed_s, by_block.elapsed_s))

says("until it is as large as the network", largest == 2 * city.arcs)
says("and its dashed line is the I/O charge", ((bills.tm_s - bills.cp_s - bills.tm_io_s).abs() < 1e-6).all())
says(
    "every extra word is worth about the same", all(about(s, saved_by_a_word.mean()) for s in saved_by_a_word)
)
says("With the largest buffer it is the cheapest code", tm.loc[largest].idxmin() == "S1V2")
says("within 10% of the floor", 1 <= s1.tm_io_s[largest] / s1.floor_tm_s[largest] < 1 + 10 / 100)
says("falls at every step too", s1.tm_s.is_monotonic_decreasing and bf.tm_s.is_monotonic_decreasing)
says("little I/O is left", bf.tm_io_s[largest] < bf.cp_s[largest])
says("still examines every arc in every pass", bf.arcs_examined[largest] == 16 * city.arcs)
says("it has become the dearest", tm.loc[largest].idxmax() == "bellman-ford")
says(
    "the cheapest until the last step, where its bill rises",
    (tm.idxmin(axis="columns").iloc[:-1] == "sift").all() and sifted.tm_s.idxmin() == sizes[-2],
)
says("examining them again and again", sifted.arcs_examined[largest] > 2 * sifted.arcs_examined[sizes[-2]])
says("bellman-ford with 3,000 words is cheaper than S1V2 with 12,000", bf.tm_s[3000] < s1.tm_s[12_000])

redrawn = []
picture.update = redrawn.append
buffer.value, root.value = 6000, 7
moved = ms.solve(city, "S1V2", buffer_words=6000, root=7)
dots, counted, charged = redrawn[-1].axes
says(
    "Each move of a slider runs the code afresh, and shows that run",
    len(redrawn) == 2
    and f"6,000 words: {moved.requests:,} requests, and a bill of {moved.tm_s:.1f} s" in summary.value
    and sum(len(line.get_xdata()) for line in dots.lines) == moved.requests
    and [bar.get_width() for bar in charged.patches] == [moved.tm_io_s, moved.cp_s],
)
says(
    "S1V2 counts a hit or a miss for each star",
    [bar.get_width() for bar in counted.patches] == [city.nodes - moved.hits, moved.hits],
)

spread = by_root.max() / by_root.min() - 1
says(
    "Set the buffer to 6,000 words",
    by_root.loc[1].tolist() == [s1.tm_s[6000], bf.tm_s[6000], sifted.tm_s[6000]],
)
says("its bill varies by less than 1%", spread["S1V2"] < 1 / 100)
says("each vary by more than 15%", (spread.drop("S1V2") > 15 / 100).all())
