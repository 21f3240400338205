// Shows the meaning of a term or a setting on hover and on focus. One element serves them all, so no table clips it.
(() => {
  const tip = Object.assign(document.createElement("div"), { id: "tip", role: "tooltip", hidden: true });
  const landmark = Object.assign(document.createElement("aside"), { ariaLabel: "Explanation" });
  landmark.append(tip);
  document.body.append(landmark);

  function show(event) {
    const term = event.target.closest?.("[data-tip]") ?? document.activeElement?.closest("[data-tip]");
    tip.hidden = !term;
    if (!term) return;
    const input = term.querySelector("input");
    (input ?? term).setAttribute("aria-describedby", tip.id);
    tip.textContent = term.dataset.tip.replaceAll("_MSY", "msy");
    const box = term.getBoundingClientRect();
    tip.style.left = `${Math.max(8, Math.min(box.left, innerWidth - 296))}px`;
    // Above a control, since its list of choices opens below.
    tip.style.top = `${scrollY + (input ? box.top - tip.offsetHeight - 4 : box.bottom + 6)}px`;
  }

  document.addEventListener("mouseover", show);
  document.addEventListener("focusin", show);
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") tip.hidden = true;
  });
})();
