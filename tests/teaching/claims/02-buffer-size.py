# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
c2, s1, bf = (bills.loc[code] for code in ("C2V10", "S1V2", "bellman-ford"))
tm, largest = bills.tm_s.unstack("code"), sizes[-1]
saved_by_a_word = (-s1.tm_s.diff() / s1.index.diff()).iloc[1:-1]
block_steps = swept.timeline.query("kind == 'transfer'").sector.diff().dropna()
star_sectors = scattered.timeline.query("kind == 'transfer'").sector
tried = {run.buffer_words: run.tm_s for run in tries}

says("2,510 nodes, and its arcs fill 30,000 words", (city.nodes, 2 * city.arcs) == (2510, 30_000))
says("Each of these codes finds the same distances", curve.runs.distance_sum.nunique() == 1)
says("scans each node once", (s1.arcs_examined == city.arcs).all())

says("doubles, from 1,000 to 2,000 words", sizes[:2] == [1000, 2000])
says("Doubling the small buffer saves less than 15%", 0 < 1 - c2.tm_s[2000] / c2.tm_s[1000] < 15 / 100)
says("comes back to each node several times", scattered.arcs_examined > 3 * city.arcs)
says("usually the buffer has been emptied by then", c2.words_used[2000] / 2 > 0.5 * c2.arcs_examined[2000])
says(
    "still over 90% of the bill",
    largest == 2 * city.arcs and c2.tm_io_s[largest] > 90 / 100 * c2.tm_s[largest],
)
says("2,510 requests, one for each node", c2.requests[largest] == 2510)

says("and its dashed line is the I/O charge", ((bills.tm_s - bills.cp_s - bills.tm_io_s).abs() < 1e-6).all())
says(
    "every extra word is worth about the same", all(about(s, saved_by_a_word.mean()) for s in saved_by_a_word)
)
says("With the largest buffer it is the cheapest code", tm.loc[largest].idxmin() == "S1V2")
says("within 20% of the floor", 1 <= s1.tm_io_s[largest] / s1.floor_tm_s[largest] < 1 + 20 / 100)
says("one block of 512 words", set(swept.timeline.words.dropna().mode()) == {512})
says("bellman-ford is cheapest with the smallest buffer", tm.loc[sizes[0]].idxmin() == "bellman-ford")
says("passes over the file 16 times", bf.passes[1000] == 16)
says("one less to read in every later pass", bf.requests[1000] - bf.requests[2000] == (3 - 1) * (16 - 1))
says("little I/O is left", bf.tm_io_s[largest] < bf.cp_s[largest])
says("still examines every arc in every pass", bf.arcs_examined[largest] > 15 * city.arcs)
says("falls at every step", (c2.tm_s.diff().dropna() < 0).all())
says("the dearest at every size", (tm.idxmax(axis="columns") == "C2V10").all())

says("a buffer of 4,000 words", scattered.buffer_words == swept.buffer_words == 4000)
says("goes wherever its list of nodes sends it", 0.3 < (star_sectors.diff() > 0).mean() < 0.7)
says("more than 10,000 requests", scattered.requests > 10_000)
says("sweeps up the file, goes back and sweeps again", 0.75 < (block_steps > 0).mean() < 1)
says("with fewer than 1,000", swept.requests < 1000)
says("C2V10's file is also longer", star_sectors.max() > 2 * swept.timeline.sector.max())

says("Leave bellman-ford with only 1,000 words", to_beat == bf.tm_s[1000] < s1.tm_s[1000])
says("more than 10,000 words and less than 15,000", tried[10_000] > to_beat > tried[15_000])
says("worth more here than 10 times the memory", tried[10 * 1000] > to_beat)
says("With its 1,000 words, bellman-ford even beats a C2V10", bf.tm_s[1000] < c2.tm_s[largest])

redrawn = []
picture.update = redrawn.append
buffer.value, root.value = 6000, 7
moved = ms.solve(city, "S1V2", buffer_words=6000, root=7)
says(
    "Each move of a slider runs one code afresh, and marks its bill",
    len(redrawn) == 2 and redrawn[-1].axes[0].lines[-1].get_xydata().tolist() == [[6000, moved.tm_s]],
)
