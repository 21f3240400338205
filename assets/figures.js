// What is done to a figure without Dash: saving it as an image, and drawing it before the rest of a page.
(() => {
  const LONGEST_FRAME = 100; // a hidden tab has no frames
  const CAPTION = 22; // pixels

  const plotOf = (id) => document.querySelector(`#${id} .js-plotly-plot`);
  const painted = () =>
    new Promise((resolve) => {
      requestAnimationFrame(() => setTimeout(resolve));
      setTimeout(resolve, LONGEST_FRAME);
    });

  function draw(id, figure) {
    if (!figure || !plotOf(id)) return;
    window.Plotly.react(plotOf(id), structuredClone(figure.data), { ...structuredClone(figure.layout), autosize: true });
  }

  // Draws just the traces at these places again, which takes a fifth of the time of a whole figure.
  function moveTraces(plot, places, changes) {
    plot.data = structuredClone(plot.data); // or Dash's copy of the figure would change too
    const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    const bars = [...plot.data.keys()].filter((at) => plot.data[at].type === "bar"); // which vanish unless named
    const frame = { data: [...changes, ...bars.map(() => ({}))], traces: [...places, ...bars] };
    return window.Plotly.animate(plot, frame, atOnce).catch(() => {}); // a later move overtook it
  }

  // Shows a new figure ahead of Dash, if only the heights of its lines differ from those that are drawn.
  async function hurry(id, figure) {
    const plot = plotOf(id);
    const outline = ({ data, layout }) => JSON.stringify([layout?.yaxis.range, data.map(({ name, uid, x }) => [name, uid, x])]);
    if (!figure?.data.length || !plot?.data?.length || outline(figure) !== outline(plot)) return;
    const places = [...figure.data.keys()].filter((at) => String(figure.data[at].y) !== String(plot.data[at].y));
    if (!places.length) return;
    await Promise.race([moveTraces(plot, places, places.map((at) => ({ y: figure.data[at].y }))), painted()]);
    await painted();
  }

  // Plotly draws a page's charts in one go, and none shows until the last is done. This lets each show as it ends.
  function drawInTurns(Plotly) {
    const { react } = Plotly;
    let turn = Promise.resolve();
    Plotly.react = (plot, ...figure) => {
      if (plot.data) return react(plot, ...figure);
      const drawn = turn.then(() => react(plot, ...figure));
      turn = drawn.then(painted, painted);
      return drawn;
    };
  }

  document.addEventListener("load", ({ target }) => target.tagName === "SCRIPT" && target.src.includes("/plotly.min.js") && drawInTurns(window.Plotly), true);

  // Away from its page, a figure has to say what it is, and of which stock.
  function captioned({ data, layout }, title) {
    const words = [title, document.getElementById("stock-picker")?.value, document.querySelector(".simulated") && "Simulated data"];
    const text = words.filter(Boolean).join(". ").replace(/[&<>$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const caption = { text, font: { size: 11 }, x: 0.01, xanchor: "left", y: 0, yanchor: "bottom", pad: { b: 6 } };
    return { data, layout: { ...layout, title: caption, margin: { ...layout.margin, b: layout.margin.b + CAPTION } } };
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest?.(".figure > button");
    const plot = button?.parentElement.querySelector(".js-plotly-plot");
    if (!plot) return;
    const { form, file } = button.dataset;
    const size = { width: plot.clientWidth, height: plot.clientHeight + CAPTION, scale: form === "png" ? 2 : 1 };
    window.Plotly.toImage(captioned(plot, button.dataset.title), { format: form, ...size }).then((href) => {
      Object.assign(document.createElement("a"), { href, download: `${file}.${form}` }).click();
    });
  });

  window.figures = { draw, hurry, moveTraces, plotOf };
})();
