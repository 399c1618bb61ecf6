"""Dijkstra's method as textbooks give it, with the arcs on disk."""

from machinesim.parts import Heap, Job, Process, Tree, label_setting

from ..arc_files import node_by_node


@label_setting
def dijkstra(job: Job, root: int) -> Process[Tree]:
    """Takes the nearest node from a heap, and makes one disk request for that node's arcs."""
    tree = Tree(job, root)
    distance, predecessor = tree.distance, tree.predecessor
    waiting = Heap(job, distance, root)
    file, first = job.lay_out(node_by_node)
    job.memory.allocate("one node's arcs", job.largest_star_words)
    while waiting:
        node = waiting.pop()
        arcs = first[node + 1] - first[node]
        words = yield from job.read(file, 2 * first[node], 2 * arcs)  # an arc is two words
        for head, length in zip(words[::2], words[1::2], strict=True):
            if distance[node] + length < distance[head]:
                distance[head], predecessor[head] = distance[node] + length, node
                waiting.add(head)
                job.count(labels_changed=1)
        job.count(nodes_scanned=1, arcs_examined=arcs)
    return tree
