// The label of the mark at which the user points. Plotly knows only points, and a note is a stretch of time.

const NEAR_PIXELS = 12;

// Return the target that is nearest to the pointer, if one is near. A target lasts `from` one time `to`
// another at the height `y`, and wins against others up to `reach` pixels further away.
function targetAt(event, targets, yaxis) {
  const box = event.target.getBoundingClientRect();
  const [[left, right], [bottom, top]] = [plot.layout.xaxis.range, yaxis.range];
  const x = (time) => box.left + (box.width * (time - left)) / (right - left) - event.clientX;
  const y = (height) => box.top + (box.height * (height - top)) / (bottom - top) - event.clientY;
  let [nearest, least] = [null, NEAR_PIXELS];
  for (const target of targets) {
    const distance = Math.hypot(Math.max(0, x(target.from), -x(target.to)), y(target.y)) - target.reach;
    if (distance <= least) [nearest, least] = [target, distance];
  }
  return nearest;
}

function hideLabel() {
  byId("label").hidden = true;
}

// Label the marks. `targets` has a list for each of the layout's vertical axes, by plotly's name for its subplot.
function labelMarks(targets) {
  const label = byId("label");
  plot.onpointerleave = (event) => event.pointerType === "touch" || hideLabel();
  plot.onpointermove = plot.onpointerdown = (event) => {
    const { subplot } = event.target.matches(".nsewdrag") ? event.target.dataset : {};
    const target = subplot in targets && targetAt(event, targets[subplot], plot.layout[subplot.replace("xy", "yaxis")]);
    label.hidden = !target;
    if (!target) return;
    label.replaceChildren(...target.lines().map((line) => element("div", {}, line)));
    const left = Math.max(0, Math.min(event.pageX + NEAR_PIXELS, document.body.clientWidth - label.offsetWidth));
    Object.assign(label.style, { left: `${left}px`, top: `${event.pageY + NEAR_PIXELS}px` });
  };
  hideLabel();
}
