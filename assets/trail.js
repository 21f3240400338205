// The address bar, the links, and what Undo and Redo lead to.
// Every change is an entry in the browser's history. An entry holds the ids of the analyses before and after it, so
// Undo works after a reload, and passes over the entries that only changed a tab or a page.
(() => {
  const MOST_UNDONE = 200;
  const trimmed = (path) => path.replace(/(.)\/+$/, "$1");
  const addressOf = ({ path, analysis }) => path + (analysis ? `?a=${analysis}` : "");
  let past = [];
  let future = [];
  let depth = history.state?.depth ?? 0; // the place of the open entry, which tells Back from Forward
  let backsOwed = 0;

  function address() {
    const { past = [], future = [] } = history.state ?? {};
    return { path: location.pathname, analysis: new URLSearchParams(location.search).get("a"), fromHistory: { past, future } };
  }

  // Settled at the click: once an answer has come, a link to the open analysis would read as one to the analysis before.
  const destination = (path, analysis) => (analysis && analysis === window.edits.shown.analysis ? { path } : { path, analysis });

  // Through Dash, so that it keeps its place behind the edit of a box that has just lost the focus.
  function route(target) {
    if (!window.edits.hasStarted()) return; // the first request reads the address itself
    document.activeElement?.closest("main") && document.activeElement.blur();
    window.dash_clientside.set_props("route", { data: { target, at: Date.now() } });
  }

  // `isOvertaken`: Back has been pressed since the step, and the history must stay where that left it.
  function record(step, before, after, isOvertaken) {
    const hasMoved = after.analysis !== before.analysis;
    if (step.fromHistory) ({ past, future } = step.fromHistory);
    else if (step.id === "undo") [past, future] = [past.slice(0, -1), hasMoved ? [...future, before.analysis] : future];
    else if (step.id === "redo") [past, future] = [hasMoved ? [...past, before.analysis] : past, future.slice(0, -1)];
    else if (after.edited) [past, future] = [[...past, before.analysis].slice(-MOST_UNDONE), []];
    if (!step.fromHistory && !isOvertaken && addressOf(after) !== addressOf(before)) {
      history.pushState({ past, future, depth: (depth += 1) }, "", addressOf(after));
    }
  }

  function showButtons(analysis, isEditing) {
    for (const [id, isUsable] of [["undo", past.length > 0 || isEditing], ["redo", future.length > 0]]) {
      const disabled = !analysis || !isUsable;
      if (window.dash_component_api.getLayout(id).props.disabled !== disabled) window.dash_clientside.set_props(id, { disabled });
    }
  }

  function showLinks({ path, analysis }) {
    for (const link of document.querySelectorAll(".top nav a, a.onward")) {
      link.setAttribute("href", addressOf({ path: link.pathname, analysis }));
    }
    for (const link of document.querySelectorAll(".top nav a")) {
      link.ariaCurrent = trimmed(link.pathname) === trimmed(path) ? "page" : null;
      if (link.ariaCurrent) link.parentElement.scrollLeft = link.offsetLeft - innerWidth / 2; // on a phone
    }
  }

  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]:not([download])");
    const isPlainClick = !event.button && !event.ctrlKey && !event.metaKey && !event.shiftKey && !event.altKey;
    if (!link || link.protocol !== location.protocol || link.host !== location.host || !isPlainClick) return;
    event.preventDefault();
    route(destination(link.pathname, new URLSearchParams(link.search).get("a")));
  });

  // An edit that is on its way has no entry yet, so Back has gone one too far. The entry that it left is put back,
  // and Back is repeated once the edit has its own.
  function postponeBack() {
    history.pushState({ past, future, depth }, "", addressOf(window.edits.shown));
    if ((backsOwed += 1) > 1) return;
    window.edits.whenIdle(() => {
      history.go(-backsOwed);
      backsOwed = 0;
    });
  }

  window.addEventListener("popstate", (event) => {
    const reached = history.state?.depth ?? 0;
    if (event.isTrusted && reached === depth - 1 && window.edits.isEditing()) return postponeBack();
    depth = reached;
    route(address());
  });

  const target = (button) => (button === "undo" ? past : future).at(-1);
  window.trail = { address, addressOf, destination, record, showButtons, showLinks, target };
})();
