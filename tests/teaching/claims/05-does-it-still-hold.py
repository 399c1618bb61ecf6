# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from machinesim.scenario.machines import preset

flush, fifo, lru, belady, paged = policies.runs.itertuples()
network, modern = city["networks"][0], machines[1:]
others = busy.jobs.query("job > 0")
memory_wait_s = queue.turnaround_s - queue.elapsed_s
small_share, large_share, ratio = (
    small.tm_io_s / small.tm_s,
    large.tm_io_s / large.tm_s,
    small.tm_s / large.tm_s,
)

says("about a quarter of the network", about(flush.buffer_words, 2 * network.arcs / 4))
says("only a page of 2,000 words", paged.buffer_words == 2000)
says(
    "`flush` is the worst and `belady` the best",
    "flush" in flush.code
    and flush.tm_s > max(fifo.tm_s, lru.tm_s)
    and min(fifo.tm_s, lru.tm_s) > belady.tm_s,
)
says("within 10% of each other", abs(fifo.tm_s / lru.tm_s - 1) < 10 / 100)
says("each saves more than 15%", max(fifo.tm_s, lru.tm_s) < (1 - 15 / 100) * flush.tm_s)
says("more than 5 times as much as C5V7", belady.tm_s > 5 * paged.tm_s)
says("Each of the 2,510 stars must still come in", belady.requests >= network.nodes == 2510)

says("has 131,072 words", preset("cdc6600").memory.total_words == 131_072)
says(
    "Two long jobs of 45,000 words are already running",
    others.job.nunique() == 2 and (others.job_memory_words == 45_000).all() and (others.elapsed_s > 60).all(),
)
says("whose bill falls as its memory grows", queue.tm_s.is_monotonic_decreasing)
says("26,000 to 55,000 words", (queue.index.min(), queue.index.max()) == (26_000, 55_000))
says("Ask for 41,000", queue.turnaround_s.idxmin() == 41_000 and memory_wait_s[41_000] == 0)
says("the 41,072 words that are free", preset("cdc6600").memory.total_words - 2 * 45_000 == 41_072)
says(
    "With 42,000 the job must wait for another to end, and its turnaround more than doubles",
    memory_wait_s[42_000] > 0 and queue.turnaround_s[42_000] > 2 * queue.turnaround_s[41_000],
)
says(
    "With 55,000 it has the smallest bill, but spends over 90% of its turnaround waiting for memory",
    queue.tm_s.idxmin() == 55_000 and memory_wait_s[55_000] > 90 / 100 * queue.turnaround_s[55_000],
)
says("With 26,000 words it starts at once", memory_wait_s[26_000] == 0)
says("more than twice as long as with 41,000", queue.turnaround_s[26_000] > 2 * queue.turnaround_s[41_000])

says("2,000 times as fast", all(exactly(1 / preset(name).processor.slowdown, 2000) for name in modern))
says("just the processor's time plus the device's", (small.tm_s - small.elapsed_s)[modern].abs().max() < 1e-6)
says("would fit into it", 2 * network.arcs < 64 * preset("hdd").disk.cache.segment_sectors)
says("Every buffer here is 2,000 words", (today.runs.buffer_words == 2000).all())
says("the page that C5V7 was measured with in 1978", not today.runs.caveat.any())
says("I/O is over 90% of C2V10's bill", small_share["cdc6600"] > 90 / 100)
says("The share is larger on all of them", (small_share[modern] > small_share["cdc6600"]).all())
says("the processor has gained more than the wait", (wait_s["cdc6600"] / wait_s[modern] < 2000).all())
says("wins everywhere, and by more than it did", 1 < ratio["cdc6600"] < ratio[modern].min())
says("even takes longer than it did", small.elapsed_s["s3"] > small.elapsed_s["cdc6600"])
says("more than a third of C5V7's time is the processor's", (large_share[["nvme", "cdc6600"]] < 2 / 3).all())
says("even C5V7 mostly waits", (large_share[["hdd", "s3"]] > 0.5).all())

says("billed for at least 512 words", preset("cdc6600").tariff.min_words == 512)
says("more than 20,000 words on each of today's devices", (natural[modern] > 20_000).all())
says("more than 300,000 on `s3`", natural["s3"] > 300_000)
says("between 400 and 700 words", 400 < natural["cdc6600"] < 700)
