"""The kinds of work that shortest-path codes count. A machine gives a time for each."""

from pydantic import Field

from machinesim.hardware.disk_spec import Time
from machinesim.hardware.spec import OperationTimes


class PathTimes(OperationTimes):
    arcs_examined: Time = Field(description="Test whether one arc gives a shorter path to its end.")
    nodes_scanned: Time = Field(description="Take a node from a list and find its arcs.")
    labels_changed: Time = Field(description="Store a better distance and predecessor, and list the node.")
    bucket_moves: Time = Field(description="Link a node into a bucket, or unlink it.")
    subtrees_moved: Time = Field(description="Hang a node elsewhere in a threaded tree.")
    stars_refilled: Time = Field(description="Top up one node's arcs in the buffer from LTEMP.")
