"""What a student may do with a function like those of lesson 4."""

import pytest

import machinesim as ms
from machinesim.parts import PageBuffer, Tree


def passes(job, root, page_words=2000):
    tree, pages, before = Tree(job, root), PageBuffer(job, page_words), None
    while before != list(tree.distance):
        before = list(tree.distance)
        for page in range(pages.pages):
            yield from pages.turn_to(page)
            for node in pages.nodes_of(page):
                for head, length in pages.star(node):
                    if tree.distance[node] + length < tree.distance[head]:
                        tree.distance[head], tree.predecessor[head] = tree.distance[node] + length, node
    return tree


def test_without_buffer_words_a_curve_is_drawn_against_the_parameter_that_varies():
    results = ms.curve("small-city", passes, page_words=[256, 512])
    alone = [ms.solve("small-city", passes, page_words=words).requests for words in (256, 512)]
    assert list(results.runs.requests) == alone and alone[0] > alone[1]


def test_if_nothing_varies_the_student_is_told_what_to_add():
    with pytest.raises(ms.InputError, match="give it a parameter buffer_words"):
        ms.curve("small-city", passes)
