// Draws a prior while it is typed. The fit uses the server's reading of the same boxes, not this one.
(() => {
  const Z_95 = 1.959964;
  const POINTS = 100;
  const along = (first, last) => Array.from({ length: POINTS + 1 }, (_, at) => first + ((last - first) * at) / POINTS);
  const shown = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });
  const bmsyOverK = (p) => (Math.abs(p) < 1e-9 ? Math.exp(-1) : (1 + p) ** (-1 / p));

  function number(text) {
    const bare = String(text ?? "").replace(/\s/g, "");
    if (!bare || /^[1-9]\d{0,2},\d{3}$/.test(bare)) return NaN; // 1,200 can be read in two ways
    return Number(bare.split(",").length === 2 && !bare.includes(".") ? bare.replace(",", ".") : bare.replaceAll(",", ""));
  }

  function shapeAt(share) {
    let [low, high] = [-0.9, 10];
    if (!(share >= bmsyOverK(low) && share <= bmsyOverK(high))) return NaN;
    for (let step = 0; step < 50; step += 1) {
      const middle = (low + high) / 2;
      if (bmsyOverK(middle) < share) low = middle;
      else high = middle;
    }
    return low;
  }

  // A log-normal, or a rising function of one.
  function density(median, logSd, transform = (value) => value) {
    if (!(median > 0 && logSd > 0)) return null;
    const at = (score) => transform(median * Math.exp(score * logSd));
    const scores = along(-3.5, logSd > 0.6 ? 2.1 : 3);
    return {
      x: scores.map(at),
      y: scores.map((score) => Math.exp((-score * score) / 2) / (at(score + 1e-4) - at(score))),
      summary: `Median ${shown(at(0))}; 95% from ${shown(at(-Z_95))} to ${shown(at(Z_95))}.`,
    };
  }

  function yieldCurve(p) {
    if (!(p >= -0.9 && p <= 10)) return null;
    const x = along(1e-9, 1);
    const y = x.map((share) => (Math.abs(p) < 1e-9 ? -share * Math.log(share) : (share * (1 - share ** p)) / p));
    return { x, y, summary: `Yield peaks at ${shown(bmsyOverK(p))} of K, and p is ${Number(p.toFixed(3))}.` };
  }

  function curve(typed) {
    if ("p" in typed) return yieldCurve(typed.p);
    if ("bmsy" in typed && "log_sd" in typed) return density(1 + shapeAt(typed.bmsy), typed.log_sd, (m) => bmsyOverK(m - 1));
    if ("bmsy" in typed) return yieldCurve(shapeAt(typed.bmsy));
    if ("lower" in typed) return density(Math.sqrt(typed.lower * typed.upper), Math.log(typed.upper / typed.lower) / (2 * Z_95));
    return density(typed.median, "cv" in typed ? Math.sign(typed.cv) * Math.sqrt(Math.log1p(typed.cv ** 2)) : typed.log_sd);
  }

  function draw(texts, _, { figure, boxes }) {
    const typed = Object.fromEntries(boxes.map((box, at) => [box, number(texts[at])]));
    const { x, y, summary } = curve(typed) ?? { x: [], y: [], summary: "These boxes do not make a prior yet." };
    return [{ data: [{ ...figure.data[0], x, y, hoverinfo: "skip", hovertemplate: "" }], layout: structuredClone(figure.layout) }, summary];
  }

  window.dash_clientside = { ...window.dash_clientside, priors: { draw } };
})();
