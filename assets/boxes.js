// Mantine's boxes and lists tell Dash their value a moment late, and on a busy browser an answer can come in between.
// This keeps that from losing an edit, or making one up.
(() => {
  const MOST_KEPT = 4;
  const given = new Map(); // by box: the latest values that answers have given it since the visitor last touched it

  const forget = ({ target }) => given.delete(target.closest?.(".mantine-InputWrapper-root")?.querySelector("input, textarea")?.id);
  for (const type of ["focusin", "pointerdown", "input"]) document.addEventListener(type, forget, true);

  // A choice is told at once. Enter on an option clicks it too.
  function tellChoice({ target }) {
    const option = target.closest?.(".mantine-Select-option");
    const name = option && document.querySelector(`input[aria-controls="${CSS.escape(option.closest("[role=listbox]").id)}"]`)?.id;
    if (!name) return;
    given.delete(name);
    const id = name.startsWith("{") ? JSON.parse(name) : name;
    const value = option.getAttribute("value");
    if (value !== window.dash_component_api.getLayout(id).props.value) window.dash_clientside.set_props(id, { value });
  }
  document.addEventListener("click", tellChoice, true);

  window.boxes = {
    give(name, value) {
      if (document.activeElement?.id !== name) given.set(name, [...(given.get(name) ?? []), value].slice(-MOST_KEPT));
    },

    // Whether a box only repeats what an answer gave it. If a later answer gave it another value, that is put back.
    repeats(id, name, value) {
      const values = document.getElementById(name)?.matches("input, textarea") ? (given.get(name) ?? []) : [];
      const place = values.findLastIndex((earlier) => JSON.stringify(earlier) === JSON.stringify(value));
      if (place >= 0 && place < values.length - 1) window.dash_clientside.set_props(id, { value: values.at(-1) });
      return place >= 0;
    },
  };
})();
