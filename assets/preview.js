// Follows the slider, or a year that is dragged on the catch chart, without waiting for the server. It interpolates in
// the ladders of pages/trajectories/preview.py, and gives way to the exact result when that arrives.
(() => {
  const REACH = 16; // pixels from a dot, within which it can be taken hold of
  const NO_EDIT = 400; // a release that has led to no edit in this time never will
  const HEADROOM = 1.3; // so that the axis is seldom stretched
  const CHANCES = ["risk", "p_green"];

  let hand = null; // what is being moved: its ladder's store, its first and last year, its TAC, and whether it is held
  let cells = null; // the chosen row of the options, while it is approximate
  let chosenRow = null;

  const propsOf = (id) => window.dash_component_api.getLayout(id)?.props ?? {};
  const plotOf = (id) => window.figures.plotOf(id);
  const optionsGrid = () => document.querySelector("#indices .ag-row") && window.dash_ag_grid.getApi("indices");
  const traceOf = (figure, uid) => figure.data.find((trace) => trace.uid === uid);
  const filled = (text, values) => text.replace(/\{(\w+)\}/g, (_, gap) => values[gap]);
  const amount = (value, digits) => value.toLocaleString("en-US", { maximumSignificantDigits: digits });
  const percent = (share) => (share < 0.005 ? "<1%" : share >= 0.995 ? ">99%" : `≈${Math.round(100 * share)}%`);

  // Straight-line interpolation between the two nearest rungs, of numbers or of lists of them.
  function interpolator(tacs, tac) {
    const place = Math.min(Math.max((tac / tacs.at(-1)) * (tacs.length - 1), 0), tacs.length - 1);
    const lower = Math.min(Math.floor(place), tacs.length - 2);
    const mix = (a, b) => (Array.isArray(a) ? a.map((value, at) => mix(value, b[at])) : a + (place - lower) * (b - a));
    return (byRung) => mix(byRung[lower], byRung[lower + 1]);
  }

  function moveTraces(id, changes) {
    const { data } = plotOf(id);
    const places = Object.keys(changes).map((uid) => data.findIndex((trace) => trace.uid === uid));
    window.figures.moveTraces(plotOf(id), places, Object.values(changes));
  }

  function drawFan(fans, at) {
    const figure = propsOf("fan").figure;
    const band = (uid, lower, upper) => {
      const { y } = traceOf(figure, uid); // from the last assessed year along the top, and back along the bottom
      return { y: [y[0], ...at(upper), ...at(lower).reverse(), y.at(-1)] };
    };
    const median = traceOf(figure, "median");
    const y = [median.y[0], ...at(fans.median)];
    const changes = {
      outer: band("outer", fans.lower90, fans.upper90),
      inner: band("inner", fans.lower50, fans.upper50),
      median: { y, line: { ...median.line, dash: "dot" } },
      names: { y: [...traceOf(figure, "names").y.slice(0, -1), y.at(-1)] },
    };
    const plot = plotOf("fan");
    const highest = Math.max(...changes.outer.y);
    if (highest > plot.layout.yaxis.range[1]) {
      window.Plotly.react(plot, plot.data, { ...plot.layout, yaxis: { ...plot.layout.yaxis, range: [0, HEADROOM * highest] } });
    }
    moveTraces("fan", changes);
  }

  function say(ladder, at) {
    const meanCatch = at(ladder.finals.mean_catch);
    const values = { ...ladder.words, tac: amount(hand.tac, 5), mean_catch: `≈${amount(meanCatch, meanCatch >= 1000 ? 4 : 3)}` };
    for (const index of [...CHANCES, "mean_depletion"]) values[index] = percent(at(ladder.finals[index]));
    const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: filled(text, values) });
    document.getElementById("preview").replaceChildren(element("h1", ladder.headline), element("p", ladder.detail));
    cells = { name: ladder.words.name, path: filled(ladder.cell, values), mean_catch: values.mean_catch };
    for (const index of CHANCES) cells[index] = ladder.hasChances ? values[index] : "";
  }

  function refreshOptions() {
    const api = optionsGrid();
    api?.refreshCells({ force: true, rowNodes: api.getRenderedNodes().filter((node) => node.data.chosen) });
  }

  // Under the mouse the list moves only to a newly chosen row, or a click would land on another than was meant.
  function showTheChosenOption({ api }) {
    api.forEachNode((node) => {
      if (!node.data.chosen) return;
      if (node !== chosenRow || !document.querySelector("#indices:hover")) api.ensureNodeVisible(node);
      chosenRow = node;
    });
  }

  function draw() {
    const figure = hand && propsOf("paths").figure;
    if (!figure?.layout.meta || !plotOf("paths")) return;
    const { first, last, tac } = hand;
    moveTraces("paths", { path: { y: traceOf(figure, "path").y.map((kept, year) => (year >= first && year <= last ? tac : kept)) } });
    const ladder = propsOf(hand.store).data;
    const isFollowed = ladder?.first === first;
    document.body.classList.toggle("previewing", isFollowed);
    document.body.classList.toggle("outrun", !isFollowed);
    if (!isFollowed) return;
    const at = interpolator(ladder.tacs, tac);
    drawFan(ladder.fans, at);
    say(ladder, at);
    refreshOptions();
  }

  function move(changes) {
    hand = { ...hand, ...changes };
    draw();
  }

  function giveWay() {
    if (!hand || hand.isHeld) return;
    hand = cells = null;
    document.body.classList.remove("previewing", "outrun");
    document.getElementById("preview")?.replaceChildren();
    for (const id of ["fan", "paths"]) window.figures.draw(id, propsOf(id).figure);
    refreshOptions();
  }

  function letGo() {
    if (hand) hand.isHeld = false;
    setTimeout(() => window.edits.whenIdle(() => requestAnimationFrame(giveWay)), NO_EDIT);
  }

  // The slider tells Dash its value only on release, but it always tells a screen reader.
  const watcher = new MutationObserver(([{ target }]) => {
    const figure = propsOf("paths").figure;
    if (!figure?.layout.meta) return;
    const years = { first: figure.layout.meta.sliderFrom, last: Infinity };
    move({ store: "slider-ladder", ...years, tac: Number(target.getAttribute("aria-valuenow")), isHeld: true });
  });

  function watchSlider(event, endings) {
    const thumb = event.target.closest?.("#meeting-tools .slider")?.querySelector("[role=slider]");
    if (!thumb) return;
    watcher.observe(thumb, { attributeFilter: ["aria-valuenow"] });
    const stop = new AbortController();
    const release = () => {
      stop.abort();
      watcher.disconnect();
      letGo();
    };
    for (const ending of endings) window.addEventListener(ending, release, { signal: stop.signal });
  }

  // The catch chart's margins and ranges are fixed, which gives the place of each dot.
  function catchChart() {
    const figure = plotOf("paths") && propsOf("paths").figure;
    if (!figure?.layout.meta) return null;
    const { margin, xaxis, yaxis, meta } = figure.layout;
    const box = plotOf("paths").getBoundingClientRect();
    const perYear = (box.width - margin.l - margin.r) / (xaxis.range[1] - xaxis.range[0]);
    const perCatch = (box.height - margin.t - margin.b) / yaxis.range[1];
    const foot = box.bottom - margin.b;
    const { x: years, y: tacs } = traceOf(figure, "path");
    return {
      dotAt({ clientX, clientY }) {
        const year = Math.round(xaxis.range[0] + (clientX - box.left - margin.l) / perYear);
        const position = years.indexOf(year);
        const isNear = position >= 0 && Math.abs(foot - tacs[position] * perCatch - clientY) <= REACH;
        return isNear ? { year, position, tac: tacs[position] } : null;
      },
      moved(tac, pixels) {
        const steps = Math.round(Math.min(Math.max(tac - pixels / perCatch, 0), meta.top) / meta.step);
        return Number((steps * meta.step).toPrecision(10));
      },
    };
  }

  const dotUnder = (event, pointer = event) => (event.target.closest?.("#paths") ? catchChart()?.dotAt(pointer) : null);

  function dragYear(event) {
    const dot = event.button === 0 && dotUnder(event);
    if (!dot) return;
    event.preventDefault();
    const { moved } = catchChart();
    const send = (tac) => window.edits.add({ id: "dragged", value: { year: dot.year, tac }, subject: "dragged" });
    const stop = new AbortController();
    let tac = null;
    send(null);
    const follow = ({ clientY }) => {
      if (tac === null && Math.abs(clientY - event.clientY) < 3) return;
      tac = moved(dot.tac, clientY - event.clientY);
      move({ store: "year-ladder", first: dot.position, last: dot.position, tac, isHeld: true });
    };
    const release = ({ type }) => {
      stop.abort();
      if (type === "pointerup" && tac !== null) send(tac);
      letGo();
    };
    window.addEventListener("pointermove", follow, { signal: stop.signal });
    for (const ending of ["pointerup", "pointercancel"]) window.addEventListener(ending, release, { signal: stop.signal });
  }

  document.addEventListener("pointerdown", (event) => (watchSlider(event, ["pointerup", "pointercancel"]), dragYear(event)), true);
  document.addEventListener("keydown", (event) => event.repeat || watchSlider(event, ["keyup", "blur"]), true);
  document.addEventListener("pointermove", (event) => plotOf("paths")?.classList.toggle("on-a-dot", Boolean(dotUnder(event))));
  // A finger on a dot drags it, and anywhere else scrolls the page.
  document.addEventListener("touchstart", (event) => dotUnder(event, event.touches[0]) && event.preventDefault(), { passive: false, capture: true });

  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,
    showTheChosenOption,
    previewedInGrid: ({ data, colDef, value }) => (data.chosen ? cells?.[colDef.field] : null) ?? value,
  };

  window.preview = {
    isShown: () => hand !== null,
    // After an answer: the exact result if the last edit is in it, or else the hand again over what it drew.
    answered(isUpToDate) {
      if (hand && !hand.isHeld && isUpToDate) requestAnimationFrame(giveWay);
      else if (hand) move({});
    },
  };
})();
