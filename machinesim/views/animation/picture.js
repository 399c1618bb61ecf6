// The problem as far as it is solved: a grid of coloured cells, or a cloud of dots.

const [NEAR, FAR] = [[176, 219, 242], [8, 48, 107]];

class Picture {
  constructor(canvas, { form, cells, columns }, shades) {
    Object.assign(this, { canvas, form, cells, columns, mostShade: shades });
    this.palette = Array.from({ length: shades + 1 }, (_, shade) => {
      const mixed = NEAR.map((near, part) => Math.round(near + ((FAR[part] - near) * shade) / shades));
      return `rgb(${mixed})`;
    });
  }

  // Playing forwards applies only the new changes.
  catchUp(recording, changes) {
    if (recording !== this.recording || changes < this.applied) {
      Object.assign(this, { recording, applied: 0, shades: new Int16Array(this.cells).fill(-1) });
    }
    for (; this.applied < changes; this.applied++) {
      this.shades[recording.changes.cell[this.applied]] = recording.changes.shade[this.applied];
    }
  }

  draw(recording, { time, since, request }) {
    const [from, to] = recording.noted("changesEnd", since, time);
    this.catchUp(recording, to);
    const fresh = new Set(recording.changes.cell.slice(from, to));
    const colour = (cell) => (fresh.has(cell) ? COLOURS.fresh : this.palette[this.shades[cell]]);
    const sheet = blank(this.canvas);
    if (this.form === "grid") this.drawGrid(sheet, colour);
    else this.drawDots(sheet, colour, request && request.done > since ? request : null);
    this.canvas.dataset.filled = this.shades.reduce((sum, shade) => sum + (shade >= 0), 0);
  }

  drawGrid({ pen, width, height }, colour) {
    const side = Math.min(width / this.columns, height / Math.ceil(this.cells / this.columns));
    const drawn = side > 3.5 ? side * 0.86 : side + 0.4;
    for (let cell = 0; cell < this.cells; cell++) {
      const [x, y] = [side * (cell % this.columns), side * Math.floor(cell / this.columns)];
      box(pen, colour(cell) ?? COLOURS.wash, x, y, drawn, drawn);
    }
  }

  drawDots({ pen, width, height }, colour, request) {
    const across = (width - 3) / this.cells;
    box(pen, "#fafbfc", 0, 0, width, height);
    if (request) {
      const length = Math.max(2, across * (request.endCell - request.firstCell));
      box(pen, "#f8dfcc", across * request.firstCell, 0, length, height);
    }
    this.shades.forEach((shade, cell) => {
      if (shade >= 0) box(pen, colour(cell), across * cell, (height - 3) * (1 - shade / this.mostShade), 2.5, 2.5);
    });
  }
}
