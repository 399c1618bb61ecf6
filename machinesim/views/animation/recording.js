// Look a recorded run up by the clock. Nothing is simulated here: it only searches and adds up.

// How many of some ascending times have passed.
function passed(times, time) {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function runningTotals(numbers = []) {
  const totals = [0];
  for (const number of numbers) totals.push(totals.at(-1) + number);
  return totals;
}

class Recording {
  constructor(recorded) {
    Object.assign(this, recorded);
    if (this.failure) return;
    const { requests, stays } = this;
    this.starts = requests.start ?? [];
    this.ends = this.starts.map(
      (start, n) => start + requests.overhead[n] + requests.seek[n] + requests.rotate[n] + requests.transfer[n],
    );
    this.asks = this.starts.map((start, n) => start - requests.queued[n]).sort((a, b) => a - b);
    this.totals = {};
    for (const kind of ["used", "moved", "billed", "charge", "busy"]) {
      this.totals[kind] = runningTotals(requests[kind]);
    }
    this.arrivals = stays.came ?? [];
    this.pageFrames = new Set(stays.words).size === 1 ? Math.floor(this.bufferWords / stays.words[0]) : 0;
    this.stops = [...this.ends.filter((end) => end < (this.cut ?? Infinity)), ...this.snapshots.time]; // for Step
  }

  // The number of the latest snapshot, or -1 while single requests are known.
  snapshotAt(time) {
    return passed(this.snapshots.time, time) - 1;
  }

  // Nothing is known of the time between two snapshots, so the earlier one stands for it.
  latestKnown(time) {
    return this.snapshots.time[this.snapshotAt(time)] ?? Math.min(time, this.whole.end);
  }

  request(number) {
    const request = { number, done: this.ends[number], armBefore: this.requests.lastCylinder[number - 1] ?? 0 };
    for (const [name, column] of Object.entries(this.requests)) request[name] = column[number];
    request.seekStart = request.start + request.overhead;
    request.transferStart = request.done - request.transfer;
    return request;
  }

  // The request that is under way, or else the last that ended.
  requestAt(time) {
    if (this.snapshotAt(time) >= 0) return null;
    const finished = passed(this.ends, time);
    const number = this.starts[finished] < time ? finished : finished - 1;
    return number < 0 ? null : this.request(number);
  }

  frameAt(time) {
    return passed(this.frames.time, time) - 1;
  }

  totalsAt(time) {
    const [frame, snapshot] = [this.frameAt(time), this.snapshotAt(time)];
    const requests = snapshot < 0 ? passed(this.ends, time) : this.snapshots.requests[snapshot];
    const [processor, memory, hits, out] = ["processor", "memory", "hits", "evictions"].map((key) => this.frames[key][frame] ?? 0);
    const [used, moved, billed, io, busy] = ["used", "moved", "billed", "charge", "busy"].map(
      (key) => (snapshot < 0 ? this.totals[key][requests] : this.snapshots[key][snapshot]),
    );
    return { requests, used, moved, billed, processor, io, memory, bill: processor + io + memory, hits, out, busy };
  }

  // The stretch of `changes` or `staysHit` that was noted after `since` and up to `time`.
  noted(ends, since, time) {
    return [since, time].map((moment) => this.frames[ends][this.frameAt(moment)] ?? 0);
  }
}
