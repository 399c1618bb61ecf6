"""dijkstra, bellman-ford and the choice of list, against counts worked by hand."""

import pytest

import machinesim as ms

BACKWARDS = "1>4:1 4>3:1 3>2:1 2>5:1"  # each step of the path but the last goes back in the file


def test_dijkstra_makes_one_request_for_each_node_reached(network_of):
    run = ms.solve(network_of("1>2:5 1>3:1 3>2:1 4>1:1"), "dijkstra")
    assert (run.requests, run.arcs_examined, run.tm_io_s) == (3, 3, pytest.approx(3 * 0.032))


@pytest.mark.parametrize(("buffer_words", "requests"), [(2, 4 * 4), (4, 4 + 3 * 3), (6, 4 + 3 * 2), (8, 4)])
def test_bellman_ford_reads_again_only_what_did_not_fit(network_of, buffer_words, requests):
    # An arc a block. Three passes lower a distance, and the fourth finds nothing to do.
    run = ms.solve(network_of(BACKWARDS), "bellman-ford", buffer_words=buffer_words, block_words=2)
    assert run.requests == requests


@pytest.mark.parametrize(("order", "scans"), [("fifo", 7), ("two-way", 6), ("lifo", 5)])
def test_the_order_of_the_list_changes_the_scans(network_of, order, scans):
    # fifo scans 1 2 3 4 2 5 4 5, two-way 1 2 3 2 4 5, and lifo 1 3 2 4 5.
    # Node 1 has two arcs, and 5 has none.
    run = ms.solve(network_of("1>2:5 1>3:1 3>2:1 2>4:1 4>5:1"), "C2V10", list_order=order)
    assert run.arcs_examined == scans
