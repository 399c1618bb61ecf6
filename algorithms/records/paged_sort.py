"""An ordinary in-memory sort that knows nothing of the disk, as under virtual memory."""

from machinesim.parts import BlockBuffer, File, PagedArray, PolicyName, Process, RecordJob

from ..parameters import BlockWords, BufferWords

Part = tuple[int, int]  # the first and the last position


def paged_sort(
    job: RecordJob,
    records: File,
    buffer_words: BufferWords = None,
    block_words: BlockWords = None,
    policy: PolicyName = "lru",
) -> Process[File]:
    """Runs quicksort on the file as if it were all in memory, and reads a block whenever it is not."""
    job.memory.allocate("stack", 2 * job.record_count.bit_length())
    array = PagedArray(BlockBuffer(job, buffer_words, block_words), records, policy)
    unsorted = [(0, len(array) - 1)]
    while unsorted:
        low, high = unsorted.pop()
        if low < high:
            left, right = yield from partition(job, array, low, high)
            # The shorter part is taken first, which keeps the stack short.
            unsorted += [left, right] if left[1] - left[0] > right[1] - right[0] else [right, left]
    yield from array.flush()
    return records


def partition(job: RecordJob, array: PagedArray, low: int, high: int) -> Process[tuple[Part, Part]]:
    """Hoare's method: work inwards from both ends, and swap each pair that is on the wrong sides."""
    pivot = yield from array.get((low + high) // 2)
    left, right = low, high
    while left <= right:
        gap = right - left
        while (large := (yield from array.get(left))) < pivot:
            left += 1
        while (small := (yield from array.get(right))) > pivot:
            right -= 1
        job.count(keys_compared=2 + gap - (right - left))
        if left < right:
            job.count(records_moved=2)
            yield from array.put(left, small)
            yield from array.put(right, large)
        if left <= right:
            left, right = left + 1, right - 1
    return (low, right), (left, high)
