// The buffer, with a box for each page that it holds, and under it the pages that have just left.

const BUFFER_ROWS = 2;
const MOST_FRAMES_IN_ONE_ROW = 8;
const LEAST_FRAME_WIDTH = 7;

function drawBuffer(canvas, recording, { time, since }) {
  const { pen, width, height } = blank(canvas);
  if (!recording.bufferWords) {
    box(pen, COLOURS.wash, 0, 0, width, height);
    write(pen, "Nothing that is read is kept.", width / 2, height / 2, "center");
    canvas.setAttribute("aria-label", "There is no buffer.");
    return;
  }
  const { stays } = recording;
  const hit = new Set(recording.staysHit.slice(...recording.noted("staysHitEnd", since, time)));
  const colour = (stay) => (stays.came[stay] > since ? COLOURS.fresh : hit.has(stay) ? COLOURS.hit : COLOURS.held);
  const held = [];
  let thrown = 0;
  for (let stay = 0, arrived = passed(recording.arrivals, time); stay < arrived; stay++) {
    const left = stays.left[stay] ?? Infinity;
    if (left > time) held.push(stay);
    else if (left > since && stays.thrownOut[stay]) thrown += stays.words[stay];
  }
  held.sort((a, b) => stays.slot[a] - stays.slot[b]);

  const hasFrames = recording.pageFrames && recording.pageFrames * LEAST_FRAME_WIDTH <= BUFFER_ROWS * width;
  (hasFrames ? drawFrames : drawPacked)({ pen, width, height: height - 9 }, recording, held, colour);
  if (thrown) box(pen, COLOURS.out, 0, height - 7, Math.max(3, (width * thrown) / recording.bufferWords), 6);
  const names = held.map((stay) => stays.name[stay]).filter(Boolean);
  const contents = names.length ? `${names.length > 1 ? "pages" : "page"} ${listed(names)}` : counted(held.length, "page");
  canvas.setAttribute("aria-label", `The buffer holds ${contents}.`);
}

// Pages of one size keep their places, as in a textbook's table of frames.
function drawFrames({ pen, width, height }, { stays, pageFrames }, held, colour) {
  const rows = pageFrames > MOST_FRAMES_IN_ONE_ROW ? BUFFER_ROWS : 1;
  const columns = Math.ceil(pageFrames / rows);
  const [across, down] = [width / columns, height / rows];
  const place = (slot) => [across * (slot % columns), down * Math.floor(slot / columns), across - 1, down - 1];
  for (let slot = 0; slot < pageFrames; slot++) box(pen, COLOURS.wash, ...place(slot));
  for (const stay of held) pageBox(pen, colour(stay), stays.name[stay], ...place(stays.slot[stay]));
}

// Each page is as long as its words, and follows the one before.
function drawPacked({ pen, width, height }, { stays, bufferWords }, held, colour) {
  const rowHeight = height / BUFFER_ROWS;
  const scale = (BUFFER_ROWS * width) / bufferWords;
  for (let row = 0; row < BUFFER_ROWS; row++) box(pen, COLOURS.wash, 0, row * rowHeight, width, rowHeight - 1);
  let start = 0;
  for (const stay of held) {
    const length = scale * stays.words[stay];
    const drawn = length > 3 ? length - 1 : colour(stay) === COLOURS.held ? length + 0.5 : Math.max(length, 2);
    for (let row = Math.floor(start / width); row < BUFFER_ROWS && row * width < start + length; row++) {
      box(pen, colour(stay), start - row * width, row * rowHeight, drawn, rowHeight - 1);
    }
    start += length;
  }
}
