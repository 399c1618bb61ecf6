"""A tree whose subtrees can be walked and moved: the functions t, rt and dh (section 3)."""

from machinesim.workloads.paths.job import Node, PathJob
from machinesim.workloads.paths.networks.optimality import NO_NODE
from machinesim.workloads.paths.structures.tree import Tree


class ThreadedTree(Tree):
    """Keeps every label exact: when a node comes nearer, so does all that hangs below it."""

    def __init__(self, job: PathJob, root: Node) -> None:
        super().__init__(job, root)
        self.thread = job.node_array("t", NO_NODE)
        self.reverse_thread = job.node_array("rt", NO_NODE)
        self.depth = job.node_array("dh", 0)
        self.thread[root] = self.reverse_thread[root] = root
        self._work = job.usage.work

    def rehang(self, top: Node, parent: Node, new_distance: int) -> list[int]:
        """Hang `top` and its subtree below `parent`. Return its descendants, in thread order."""
        distance, depth = self.distance, self.depth
        thread, reverse = self.thread, self.reverse_thread
        descendants: list[int] = []
        last, node = top, thread[top]
        if node != NO_NODE:
            # The subtree is the stretch of thread after `top` that lies deeper than it.
            old_depth = depth[top]
            if depth[node] > old_depth:
                gain, sink = distance[top] - new_distance, depth[parent] + 1 - old_depth
                while depth[node] > old_depth:
                    distance[node] -= gain
                    depth[node] += sink
                    descendants.append(node)
                    last, node = node, thread[node]
                self._work["labels_changed"] += len(descendants)
            before = reverse[top]
            thread[before], reverse[node] = node, before
        distance[top], depth[top], self.predecessor[top] = new_distance, depth[parent] + 1, parent
        follower = thread[parent]
        thread[parent], reverse[top] = top, parent
        thread[last], reverse[follower] = follower, last
        self._work["labels_changed"] += 1
        self._work["subtrees_moved"] += 1
        return descendants
