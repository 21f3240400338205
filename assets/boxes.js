// Mantine's boxes and lists tell Dash their value a moment late, and on a busy browser an answer can come in between.
// This keeps that from losing an edit, or making one up.
(() => {
  const MOST_KEPT = 4;
  const held = new Map(); // the latest values of each list, and of each box since the visitor last touched it
  const chosen = new Map(); // by list: a choice that Dash has yet to pass on

  const isList = (input) => Boolean(input?.matches(".mantine-Select-input"));
  const hold = (name, value) => held.set(name, [...(held.get(name) ?? []), value].slice(-MOST_KEPT));

  function forget({ target }) {
    const input = target.closest?.(".mantine-InputWrapper-root")?.querySelector("input, textarea");
    if (input && !isList(input)) held.delete(input.id);
  }
  for (const type of ["focusin", "pointerdown", "input"]) document.addEventListener(type, forget, true);

  // A choice is told at once. Enter on an option clicks it too.
  function tellChoice({ target }) {
    const option = target.closest?.(".mantine-Select-option");
    const name = option && document.querySelector(`input[aria-controls="${CSS.escape(option.closest("[role=listbox]").id)}"]`)?.id;
    if (!name) return;
    const id = name.startsWith("{") ? JSON.parse(name) : name;
    const value = option.getAttribute("value");
    if (value === window.dash_component_api.getLayout(id).props.value) return;
    hold(name, value);
    chosen.set(name, value);
    window.dash_clientside.set_props(id, { value });
  }
  document.addEventListener("click", tellChoice, true);

  window.boxes = {
    // An answer has set this value.
    give(name, value) {
      if (document.activeElement?.id !== name || isList(document.activeElement)) hold(name, value);
    },

    // Whether a control only repeats a value that it held. If it has had another since, that is put back.
    repeats(id, name, value) {
      if (chosen.get(name) === value) {
        chosen.delete(name);
        return false;
      }
      const values = document.getElementById(name)?.matches("input, textarea") ? (held.get(name) ?? []) : [];
      const place = values.findLastIndex((earlier) => JSON.stringify(earlier) === JSON.stringify(value));
      if (place >= 0 && place < values.length - 1) window.dash_clientside.set_props(id, { value: values.at(-1) });
      return place >= 0;
    },
  };
})();
