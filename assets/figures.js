// Saves a figure as an image.
document.addEventListener("click", (event) => {
  const button = event.target.closest?.(".figure > button");
  const plot = button?.parentElement.querySelector(".js-plotly-plot");
  if (!plot) return;
  const { form, file } = button.dataset;
  const size = { width: plot.clientWidth, height: plot.clientHeight, scale: form === "png" ? 2 : 1 };
  window.Plotly.toImage(plot, { format: form, ...size }).then((href) => {
    Object.assign(document.createElement("a"), { href, download: `${file}.${form}` }).click();
  });
});
