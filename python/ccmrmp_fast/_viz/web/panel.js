// One view of the scene: a canvas for what stands still, under one for what moves.

const TURN = 2 * Math.PI;
const FONT = "12px system-ui, sans-serif";

// The canvas's context, blank, at the screen's resolution and measured in CSS pixels.
function blank(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = FONT;
  pen.lineJoin = "round";
  return pen;
}

// Fill and stroke the pen's path, each with its opacity, and begin a new one.
function paint(pen, colour, fill, stroke = 0, width = 1) {
  pen.fillStyle = pen.strokeStyle = colour;
  pen.lineWidth = width;
  if (fill) { pen.globalAlpha = fill; pen.fill(); }
  if (stroke) { pen.globalAlpha = stroke; pen.stroke(); }
  pen.globalAlpha = 1;
  pen.beginPath();
}

function disc(pen, [x, y], radius) {
  pen.moveTo(x + radius, y);
  pen.arc(x, y, radius, 0, TURN);
}

function rasterImage({ shape: [rows, columns], cells, palette }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  const image = new ImageData(columns, rows);
  const [pixels, shades] = [new Uint32Array(image.data.buffer), new Uint32Array(palette.buffer)];
  for (let i = 0; i < cells.length; i++) pixels[i] = shades[cells[i]];
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

class Panel {
  // `state` is shared with the player: the step, the layers that are shown and the chosen robot.
  constructor(scene, view, state) {
    Object.assign(this, { scene, view, state });
    this.element = Object.assign(document.createElement("div"), { className: "panel" });
    [this.still, this.moving] = [0, 1].map(() => this.element.appendChild(document.createElement("canvas")));
    this.size = view.axes.map((axis) => scene.size[axis]);
    this.up = scene.rowsDown ? 1 : -1;
    this.image = scene.raster && rasterImage(scene.raster);
    this.fit();
  }

  fit() {
    this.zoom = 1;
    this.centre = this.size.map((side) => side / 2);
    this.stale = true;
  }

  measure() {
    this.middle = [this.element.clientWidth / 2, this.element.clientHeight / 2];
    this.scale = this.zoom * 1.9 * Math.min(...this.middle.map((half, i) => half / this.size[i]));
  }

  pan(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] - (this.up * dy) / this.scale];
    this.stale = true;
  }

  // Zoom, keeping what lies under the pixel `at` in place.
  magnify(factor, at = this.middle) {
    const [dx, dy] = [at[0] - this.middle[0], at[1] - this.middle[1]];
    this.pan(-dx, -dy);
    this.zoom = Math.min(Math.max(this.zoom * factor, 0.5), 2000);
    this.measure();
    this.pan(dx, dy);
  }

  pixel(x, y) {
    const { middle, centre, scale } = this;
    return [middle[0] + (x - centre[0]) * scale, middle[1] + this.up * (y - centre[1]) * scale];
  }

  // The pixel of the `index`th point in a flat array of points.
  project(points, index = 0) {
    const [first, [across, up]] = [index * this.scene.size.length, this.view.axes];
    return this.pixel(points[first + across], points[first + up]);
  }

  // The pixel at a step that need not be whole; `index` finds a whole step's point.
  between(points, index, step) {
    const [k, t] = [Math.floor(step), step % 1];
    const [a, b] = [this.project(points, index(k)), this.project(points, index(Math.ceil(step)))];
    return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
  }

  place(track) {
    return this.between(this.scene.positions, (k) => stateIndex(track, k), this.state.step);
  }

  // What lies under a pixel: the coordinates in the world, and the robot if there is one.
  under([x, y]) {
    const offset = [x - this.middle[0], this.up * (y - this.middle[1])];
    const world = this.view.axes.map((axis, i) => this.scene.low[axis] + this.centre[i] + offset[i] / this.scale);
    let [track, least] = [null, 6];
    for (const other of this.scene.tracks) {
      const [px, py] = this.place(other);
      const gap = Math.hypot(px - x, py - y) - other.radius * this.scale;
      if (gap < least) [track, least] = [other, gap];
    }
    return { world, track };
  }

  draw() {
    this.measure();
    if (this.stale) this.drawStill(blank(this.still));
    this.stale = false;
    this.drawMoving(blank(this.moving));
  }

  drawStill(pen) {
    const { scene, state, view } = this;
    const [x, y] = this.pixel(0, 0);
    const floor = [x, y, this.size[0] * this.scale, this.up * this.size[1] * this.scale];
    pen.save();
    pen.rect(...floor);
    pen.clip();
    paint(pen, scene.colours.floor, 1);
    if (this.image) this.drawRaster(pen);
    this.drawShapes(pen, view.sensing, scene.colours.sensing, 0.3);
    this.drawShapes(pen, view.obstacles, scene.colours.obstacle, scene.views.length > 1 ? 0.2 : 1);
    pen.restore();
    pen.rect(...floor);
    paint(pen, scene.walls ? scene.colours.obstacle : scene.colours.faint, 0, 1, scene.walls ? 2.5 : 0.5);
    if (!scene.trail) this.drawTrips(pen);
    if (scene.place) {
      disc(pen, this.project(scene.place), 15);
      paint(pen, scene.colours.limit, 0, 1, 2.5);
    }
    pen.fillStyle = scene.colours.faint;
    if (scene.views.length > 1) pen.fillText(`${"xyz"[view.axes[0]]} →  ${"xyz"[view.axes[1]]} ↑`, 6, 14);
  }

  // Goals and paths. In a shift they change with the step.
  drawTrips(pen) {
    const { scene, state } = this;
    for (const track of scene.tracks) {
      const chosen = track === state.chosen;
      if (track.goal && (state.goals || chosen)) {
        const at = this.project(track.laterGoals.findLast(([step]) => step <= state.step)?.[1] ?? track.goal);
        disc(pen, at, Math.max(track.goalRadius * this.scale, 2));
        if (track.goalHeading !== null) {
          pen.moveTo(...at);
          pen.lineTo(...this.turned(at, track.goalHeading, [Math.max(track.nose, 1.5 * track.goalRadius), 0]));
        }
        pen.setLineDash([4, 3]);
        paint(pen, track.colour, 0, chosen ? 1 : 0.7);
        pen.setLineDash([]);
      }
      if (state.paths || chosen) this.drawPath(pen, track, chosen);
    }
  }

  drawRaster(pen) {
    const cell = this.scene.raster.resolution * this.scale;
    pen.save();
    pen.translate(...this.pixel(...this.scene.raster.origin));
    pen.scale(cell, this.up * cell);
    pen.rotate(this.scene.raster.yaw);
    pen.imageSmoothingEnabled = cell * devicePixelRatio < 1;
    pen.drawImage(this.image, 0, 0);
    pen.restore();
  }

  drawShapes(pen, { sides, corners }, colour, opacity) {
    let next = 0;
    for (const count of sides) {
      for (let i = 0; i < count; i++, next += 2) pen.lineTo(...this.pixel(corners[next], corners[next + 1]));
      pen.closePath();
      paint(pen, colour, opacity, Math.min(1, 2 * opacity), 0.75);
    }
  }

  drawPath(pen, track, chosen) {
    const { positions, flying, colours, tracks, trail } = this.scene;
    const states = trail ? Math.min(Math.floor(this.state.step) + 1, track.states) : track.states;
    const [first, end] = [track.firstState + (trail && Math.max(states - 1 - trail, 0)), track.firstState + states];
    const crowded = tracks.length > 100 || this.state.chosen;
    for (let i = first; i < end; i++) pen.lineTo(...this.project(positions, i));
    pen.setLineDash(track.goal ? [] : [5, 3]);
    paint(pen, track.colour, 0, chosen ? 1 : crowded ? 0.25 : 0.7, chosen ? 2.5 : crowded ? 1 : 1.5);
    pen.setLineDash([]);
    for (let i = first; i + 1 < end; i++) {
      if (!flying[i]) continue;
      pen.moveTo(...this.project(positions, i));
      pen.lineTo(...this.project(positions, i + 1));
    }
    paint(pen, colours.flight, 0, 1, 4);
  }

  drawMoving(pen) {
    const { scene, state } = this;
    const step = Math.round(state.step);
    if (scene.trail) this.drawTrips(pen);
    const places = scene.tracks.map((track) => this.place(track));
    const seen = scene.tracks.map((track, index) => ({ track, at: places[index] }));
    for (const { track, at } of seen) {
      if (state.ellipses && track.ellipses) {
        const first = 3 * (track.firstEllipse + Math.min(step, track.ellipses - 1));
        const [major, minor, angle] = this.view.ellipses.subarray(first, first + 3);
        pen.ellipse(...at, major * this.scale, minor * this.scale, this.up * angle, 0, TURN);
        paint(pen, track.colour, 0.18, 0.8);
      }
    }
    for (let i = 0; state.links && i < scene.links.length; i += 3) {
      if (scene.links[i] !== step) continue;
      pen.moveTo(...places[scene.links[i + 1]]);
      pen.lineTo(...places[scene.links[i + 2]]);
    }
    paint(pen, scene.colours.ink, 0, 1, 1.5);
    for (const { track, at } of seen) this.drawBody(pen, track, at, stateIndex(track, step));
    if (state.runs) this.drawRuns(pen);
    pen.fillStyle = scene.colours.ink;
    for (const { track, at } of seen) {
      const gap = track.radius * this.scale + 3;
      if (state.names || track === state.chosen) pen.fillText(track.name, at[0] + gap, at[1] - gap);
    }
  }

  // The heading at a step that need not be whole, turning the short way. It is NaN if the robot has none.
  heading(track) {
    const { step } = this.state;
    const [a, b] = [Math.floor(step), Math.ceil(step)].map((k) => this.scene.headings[stateIndex(track, k)]);
    return a + (step % 1) * Math.atan2(Math.sin(b - a), Math.cos(b - a));
  }

  // The pixel of the point (x, y) in the frame of a robot that is at the pixel `at`.
  turned(at, heading, [x, y]) {
    const [c, s] = [Math.cos(heading) * this.scale, Math.sin(heading) * this.scale];
    return [at[0] + c * x - s * y, at[1] + this.up * (s * x + c * y)];
  }

  drawBody(pen, track, at, index) {
    const radius = Math.max(track.radius * this.scale, 1.5);
    const heading = this.heading(track);
    if (track.body && radius > 2) for (const corner of track.body) pen.lineTo(...this.turned(at, heading, corner));
    else disc(pen, at, radius);
    paint(pen, this.scene.flying[index] ? this.scene.colours.flight : track.colour, 0.9);
    if (Number.isNaN(heading) || radius < 3) return;
    pen.moveTo(...at);
    pen.lineTo(...this.turned(at, heading, [track.nose, 0]));
    paint(pen, "#fff", 0, 1, 1.5);
  }

  // A dot for the true centre of each robot in each simulated run.
  drawRuns(pen) {
    const [runs, steps, robots] = this.scene.runShape;
    for (let robot = 0; robot < robots; robot++) {
      const size = Math.min(Math.max(0.12 * this.scene.tracks[robot].radius * this.scale, 0.6), 2);
      for (let run = 0; run < runs; run++) {
        const index = (k) => (run * steps + Math.min(k, steps - 1)) * robots + robot;
        disc(pen, this.between(this.scene.runs, index, this.state.step), size);
      }
      paint(pen, this.scene.colours.ink, 0.65);
    }
  }
}

function stateIndex(track, step) {
  return track.firstState + Math.min(step, track.states - 1);
}
