// The buffer, with a box for each page that it holds, and under it the pages that have just left.

const BUFFER_ROWS = 2;

function drawBuffer(canvas, recording, { time, since }) {
  const { pen, width, height } = blank(canvas);
  if (!recording.bufferWords) {
    box(pen, COLOURS.wash, 0, 0, width, height);
    write(pen, "Nothing that is read is kept.", width / 2, height / 2, "center");
    return;
  }
  const { stays } = recording;
  const rowHeight = (height - 9) / BUFFER_ROWS;
  const scale = (BUFFER_ROWS * width) / recording.bufferWords;
  const hit = new Set(recording.staysHit.slice(...recording.noted("staysHitEnd", since, time)));
  const held = [];
  let thrown = 0;
  for (let stay = 0, arrived = passed(recording.arrivals, time); stay < arrived; stay++) {
    const left = stays.left[stay] ?? Infinity;
    if (left > time) held.push(stay);
    else if (left > since && stays.thrownOut[stay]) thrown += stays.words[stay];
  }
  held.sort((a, b) => stays.slot[a] - stays.slot[b]);

  for (let row = 0; row < BUFFER_ROWS; row++) box(pen, COLOURS.wash, 0, row * rowHeight, width, rowHeight - 1);
  let start = 0;
  for (const stay of held) {
    const length = scale * stays.words[stay];
    const colour = stays.came[stay] > since ? COLOURS.fresh : hit.has(stay) ? COLOURS.hit : COLOURS.held;
    const drawn = length > 3 ? length - 1 : colour === COLOURS.held ? length + 0.5 : Math.max(length, 2);
    for (let row = Math.floor(start / width); row < BUFFER_ROWS && row * width < start + length; row++) {
      box(pen, colour, start - row * width, row * rowHeight, drawn, rowHeight - 1);
    }
    start += length;
  }
  if (thrown) box(pen, COLOURS.out, 0, height - 7, Math.max(3, (width * thrown) / recording.bufferWords), 6);
}
