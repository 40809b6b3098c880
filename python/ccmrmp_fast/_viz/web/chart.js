// Values over time, with the budget and a cursor at the present step.

const CHART_MARGIN = { left: 48, right: 8, top: 20, bottom: 16 };

function chartStep(canvas, scene, x) {
  const { left, right } = CHART_MARGIN;
  return Math.round(((x - left) / (canvas.clientWidth - left - right)) * scene.steps);
}

function drawChart(canvas, scene, step) {
  const { chart, colours, steps, dt } = scene;
  const { left, top } = CHART_MARGIN;
  const [right, bottom] = [canvas.clientWidth - CHART_MARGIN.right, canvas.clientHeight - CHART_MARGIN.bottom];
  const warp = chart.logarithmic ? Math.log : (value) => value;
  const [low, high] = [warp(chart.low), warp(chart.high)];
  const x = (k) => left + ((right - left) * k) / Math.max(steps, 1);
  const y = (value) => bottom + ((top - bottom) * (warp(Math.max(value, chart.low)) - low)) / (high - low);
  const short = (value) => (value && Math.abs(value) < 1e-3 ? value.toExponential(1) : +value.toPrecision(3));
  const pen = blank(canvas);
  const label = (text, colour, align, atX, atY) => {
    Object.assign(pen, { fillStyle: colour, textAlign: align });
    pen.fillText(text, atX, atY);
  };

  pen.rect(left, top, right - left, bottom - top);
  paint(pen, colours.faint, 0.06);
  for (const value of [chart.low, chart.high]) label(short(value), colours.faint, "right", left - 5, y(value) + 4);
  label("0", colours.faint, "left", left, bottom + 13);
  label(`${short(steps * dt)} s`, colours.faint, "right", right, bottom + 13);
  for (const { colour, values } of chart.series) {
    values.forEach((value, k) => (Number.isNaN(values[k - 1] + value) && k ? pen.moveTo : pen.lineTo)
      .call(pen, x(k), y(value)));
    paint(pen, colour, 0, 1, colour === colours.flight ? 3 : 1.5);
  }
  let title = chart.title;
  if (chart.budget !== null) {
    pen.setLineDash([5, 3]);
    pen.moveTo(left, y(chart.budget));
    pen.lineTo(right, y(chart.budget));
    paint(pen, colours.limit, 0, 1);
    pen.setLineDash([]);
    label(`budget ${short(chart.budget)}`, colours.limit, "right", right, top - 6);
    title += `: ${short(chart.series[0].values[Math.round(step)])}`;
  }
  label(title, colours.ink, "left", left, top - 6);
  canvas.setAttribute("aria-label", title);
  pen.moveTo(x(step), top);
  pen.lineTo(x(step), bottom);
  paint(pen, colours.ink, 0, 1);
}
