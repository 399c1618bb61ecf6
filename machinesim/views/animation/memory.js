// The buffer, with a box for each piece that it holds, and under it the pieces that have just left.

const BUFFER_ROWS = 2;

function drawBuffer(canvas, recording, { time, since }) {
  const { pen, width, height } = blank(canvas);
  if (!recording.bufferWords) {
    box(pen, COLOURS.wash, 0, 0, width, height);
    write(pen, "Nothing that is read is kept.", width / 2, height / 2, "center");
    return;
  }
  const { pieces } = recording;
  const rowHeight = (height - 9) / BUFFER_ROWS;
  const scale = (BUFFER_ROWS * width) / recording.bufferWords;
  const hit = new Set(recording.piecesHit.slice(...recording.noted("piecesHitEnd", since, time)));
  const held = [];
  let thrown = 0;
  for (let piece = 0, arrived = passed(recording.arrivals, time); piece < arrived; piece++) {
    const left = pieces.left[piece] ?? Infinity;
    if (left > time) held.push(piece);
    else if (left > since && pieces.thrownOut[piece]) thrown += pieces.words[piece];
  }
  held.sort((a, b) => pieces.slot[a] - pieces.slot[b]);

  for (let row = 0; row < BUFFER_ROWS; row++) box(pen, COLOURS.wash, 0, row * rowHeight, width, rowHeight - 1);
  let start = 0;
  for (const piece of held) {
    const length = scale * pieces.words[piece];
    const colour = pieces.came[piece] > since ? COLOURS.fresh : hit.has(piece) ? COLOURS.hit : COLOURS.held;
    const drawn = length > 3 ? length - 1 : colour === COLOURS.held ? length + 0.5 : Math.max(length, 2);
    for (let row = Math.floor(start / width); row < BUFFER_ROWS && row * width < start + length; row++) {
      box(pen, colour, start - row * width, row * rowHeight, drawn, rowHeight - 1);
    }
    start += length;
  }
  if (thrown) box(pen, COLOURS.out, 0, height - 7, Math.max(3, (width * thrown) / recording.bufferWords), 6);
}
