// Unpack the scene, and wire the controls to the panels and the chart.

const ARRAYS = { "<f4": Float32Array, "<i4": Int32Array, u1: Uint8Array };
const byId = (id) => document.getElementById(id);

// Replace every array that `_packed` in page.py wrote by a typed array.
async function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if ("packed" in value) {
    const text = atob(value.packed);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
    return new ARRAYS[value.kind](await new Response(stream).arrayBuffer());
  }
  for (const key of Object.keys(value)) value[key] = await unpack(value[key]);
  return value;
}

class Player {
  constructor(scene) {
    this.scene = scene;
    this.state = { step: 0, chosen: null };
    this.playing = false;
    this.panels = scene.views.map((view) => new Panel(scene, view, this.state));
    this.chart = byId("chart").firstChild;
    byId("panels").append(...this.panels.map((panel) => panel.element));
    byId("panels").classList.toggle("three", this.panels.length > 1);
    byId("chart").hidden = !scene.chart;
    byId("transport").hidden = !scene.steps;
    byId("scrub").max = scene.steps;
    this.writeKey();
    this.wireLayers();
    this.wireTransport();
    for (const panel of this.panels) this.wirePointer(panel);
    this.draw();
    new ResizeObserver(() => this.refresh(true)).observe(byId("panels"));
  }

  writeKey() {
    const { colours, views, flying, tracks, raster } = this.scene;
    const heights = raster?.heights?.map((height) => +height.toFixed(2));
    for (const [present, colour, text] of [
      [views[0].sensing.sides.length, colours.sensing, "sensing"],
      [tracks.some((track) => !track.goal), colours.traffic, "traffic"],
      [flying.includes(1), colours.flight, "flight"],
      [heights, colours.ground[1], `ground, light to dark: ${heights?.join(" to ")} m`],
    ]) {
      if (!present) continue;
      const swatch = Object.assign(document.createElement("span"), { textContent: " ■ " });
      swatch.style.color = colour;
      byId("key").append(swatch, text);
    }
  }

  wireLayers() {
    const { tracks, steps, runs, links } = this.scene;
    for (const [layer, present, shown] of [
      ["paths", tracks.some((track) => track.states > 1), tracks.length <= 200],
      ["goals", true, tracks.length <= 200 || !steps],
      ["ellipses", tracks.some((track) => track.ellipses), true],
      ["runs", runs.length, true],
      ["links", links.length, true],
      ["names", true, tracks.length <= 12],
    ]) {
      const box = byId(layer);
      box.parentElement.hidden = !present;
      box.checked = this.state[layer] = shown;
      box.onchange = () => {
        this.state[layer] = box.checked;
        this.refresh(true);
      };
    }
    const onAll = (change) => () => {
      this.panels.forEach(change);
      this.refresh();
    };
    byId("closer").onclick = onAll((panel) => panel.magnify(1.5));
    byId("further").onclick = onAll((panel) => panel.magnify(1 / 1.5));
    byId("fit").onclick = onAll((panel) => panel.fit());
  }

  wireTransport() {
    byId("play").onclick = () => this.play(!this.playing);
    byId("scrub").oninput = () => this.seek(+byId("scrub").value);
    this.chart.onpointerdown = this.chart.onpointermove = (event) => {
      if (event.buttons) this.seek(chartStep(this.chart, this.scene, event.offsetX));
    };
    document.onkeydown = (event) => {
      if (event.target !== document.body) return;
      if (event.key === " ") this.play(!this.playing);
      else if (event.key === "ArrowLeft") this.seek(Math.round(this.state.step) - 1);
      else if (event.key === "ArrowRight") this.seek(Math.round(this.state.step) + 1);
      else return;
      event.preventDefault();
    };
  }

  wirePointer(panel) {
    const element = panel.element;
    const at = (event) => [event.offsetX, event.offsetY];
    let [last, dragged] = [null, 0];
    element.onwheel = (event) => {
      event.preventDefault();
      panel.magnify(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), at(event));
      this.refresh();
    };
    element.onpointerdown = (event) => {
      [last, dragged] = [at(event), 0];
      element.setPointerCapture(event.pointerId);
    };
    element.onpointermove = (event) => {
      if (last && event.buttons) {
        const [dx, dy] = [event.offsetX - last[0], event.offsetY - last[1]];
        [last, dragged] = [at(event), dragged + Math.hypot(dx, dy)];
        panel.pan(dx, dy);
        this.refresh();
      }
      const { world, track } = panel.under(at(event));
      const digits = Math.min(Math.max(Math.ceil(Math.log10(panel.scale)), 0), 12);
      byId("pointer").textContent = `${track?.name ?? ""} (${world.map((x) => x.toFixed(digits)).join(", ")})`;
    };
    element.onpointerup = (event) => {
      last = null;
      if (dragged > 4) return;
      this.state.chosen = panel.under(at(event)).track;
      this.refresh(true);
    };
  }

  play(playing) {
    if (playing && this.state.step >= this.scene.steps) this.state.step = 0;
    if (!playing) this.state.step = Math.round(this.state.step);
    this.playing = playing;
    this.lastFrame = performance.now();
    byId("play").textContent = playing ? "Pause" : "Play";
    this.refresh();
  }

  seek(step) {
    this.state.step = Math.min(Math.max(step, 0), this.scene.steps);
    this.play(false);
  }

  // Draw at the next frame; `all` includes what stands still.
  refresh(all = false) {
    for (const panel of this.panels) panel.stale ||= all;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.playing) this.advance();
      this.draw();
    });
  }

  advance() {
    const seconds = (performance.now() - this.lastFrame) / 1000;
    this.lastFrame += 1000 * seconds;
    this.state.step += (seconds * byId("speed").value) / this.scene.dt;
    if (this.state.step >= this.scene.steps) this.seek(this.scene.steps);
    else this.refresh();
  }

  draw() {
    const { scene } = this;
    const step = Math.round(this.state.step);
    byId("scrub").value = step;
    byId("clock").textContent = `${(step * scene.dt).toFixed(2)} s, step ${step} of ${scene.steps}`;
    for (const panel of this.panels) panel.draw();
    if (scene.chart) drawChart(this.chart, scene, this.state.step);
  }
}

const ready = unpack(JSON.parse(byId("scene").textContent)).then((scene) => new Player(scene));
