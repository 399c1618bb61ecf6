"""C5V7: no list at all, but a sweep through the file a page at a time (section 6.1)."""

from machinesim.parts import Flags, Job, PageBuffer, Process, ThreadedTree, Tree

from ..arc_files import ARC_WORDS
from ..parameters import BufferWords, FlagSearch, Prefetch, Sequential

_MEASURED_PAGE_WORDS = 2000
_EXTRAPOLATION = (
    "its cost with any page size but 2,000 words is an extrapolation, as no other size was measured in 1978"
)
_RESTARTS = (
    "where its bill rises with the page, that is because it looks for each next node from the top of the "
    "page, which is our guess (with flag_search: onward, the bill falls)"
)


def c5v7(
    job: Job,
    root: int,
    buffer_words: BufferWords = None,
    prefetch: Prefetch = False,
    sequential: Sequential = False,
    flag_search: FlagSearch = "restart",
) -> Process[Tree]:
    """Reads the arcs of many nodes at once (a page), and does all it can with them before the next page."""
    tree, flags = ThreadedTree(job, root), Flags(job, root)
    distance, raised = tree.distance, flags.raised
    pages = PageBuffer(job, buffer_words, buffers=2 if prefetch else 1, sequential=sequential)
    if job.buffer_words != _MEASURED_PAGE_WORDS:
        job.add_caveat(_EXTRAPOLATION)
    page_words = min(job.buffer_words or 0, ARC_WORDS * job.arcs)  # a small network does not fill its page
    if flag_search == "restart" and page_words > _MEASURED_PAGE_WORDS:
        job.add_caveat(_RESTARTS)
    on_page = range(0)
    while (node := flags.first_after(on_page)) is not None:
        page = pages.page_of(node)
        on_page, following = pages.nodes_of(page), (page + 1) % pages.pages
        yield from pages.turn_to(page)
        start = None
        while (node := flags.first_in(on_page, start)) is not None:
            start = node + 1 if flag_search == "onward" else None
            # Only a page that is sure to be next is read ahead, so the bill stays the same.
            if prefetch and flags.any_in(pages.nodes_of(following)):
                yield from pages.read_ahead(following)
            raised[node] = False
            star, here = pages.star(node), distance[node]
            for head, length in star:
                if here + length < distance[head]:
                    raised[head] = True
                    for descendant in tree.rehang(head, node, here + length):
                        raised[descendant] = True
            job.count(nodes_scanned=1, arcs_examined=len(star))
    return tree
