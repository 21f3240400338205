// Sends what is typed in or pasted into a grid to pages/parts/grid_edits.py, one edit at a time and in order.
(() => {
  const LONGEST = 1_000_000; // as in assessment/service/edits/pasting/block.py
  const PATIENCE = 125_000; // a little more than connection.js has
  const READING = 3000;
  const setProps = (id, props) => window.dash_clientside.set_props(id, props);

  let count = 0;
  let queue = []; // the first is with the server
  let messages = []; // what was said of the latest edits
  let timer = null;
  let doubtful = null; // the block that waits to be told its decimal mark
  let heldClick = null;
  let wentBack = false;

  function apiOf({ grid, table }) {
    try {
      const api = window.dash_ag_grid.getApi(grid);
      return api && !api.isDestroyed() && api.getGridOption("context").table === table ? api : null;
    } catch {
      return null; // the grid has left the page
    }
  }

  function add(edit) {
    // A refusal outlasts the next edit if it is too new to have been read, unless that edit is another try.
    const isRetry = ({ table, row, field }) => table === edit.table && row === edit.row && field === edit.field;
    const isUnread = (message) => message.refused && Date.now() - message.at < READING && !isRetry(message);
    if (!queue.length) messages = messages.filter(isUnread);
    queue.push({ ...edit, number: (count += 1) });
    if (queue.length === 1) send();
  }

  function send() {
    const { number } = queue[0];
    timer = setTimeout(() => answered({ number }), PATIENCE);
    document.body.classList.add("grid-busy");
    setProps("grid-edit", { data: { ...queue[0], earlier: messages } });
  }

  // Rows change in place, so that a cell which is being typed in stays open.
  function show(place, rows) {
    const api = apiOf(place);
    if (!api) return;
    const wanted = new Map(rows.map((row) => [row.id, { ...row }]));
    for (const edit of queue.filter((one) => one.table === place.table && !one.pasted)) {
      const row = [...wanted.values()].find((one) => one.key === edit.row);
      if (row) row[edit.field] = edit.text;
    }
    const gone = [];
    api.forEachNode((node) => (wanted.has(node.id) ? Object.assign(node.data, wanted.get(node.id)) : gone.push(node.data)));
    if (gone.length) api.applyTransaction({ remove: gone });
    [...wanted.values()].forEach((row, at) => api.getRowNode(row.id) || api.applyTransaction({ add: [row], addIndex: at }));
    api.refreshCells();
    const { style } = document.getElementById(place.grid);
    const needed = Math.min(api.getGridOption("rowHeight") * rows.length + 52, 420); // as in table_editor.py
    if (parseFloat(style.height) < needed) style.height = `${needed}px`;
  }

  function answered(answer) {
    if (answer?.number !== queue[0]?.number || !queue.length) return;
    clearTimeout(timer);
    const edit = queue.shift();
    const { table, row, field } = edit;
    if (answer.message) messages.push({ ...answer.message, table, row, field, at: Date.now() });
    if (answer.message?.asks_decimal) doubtful = edit;
    if (wentBack && answer.analysis) {
      setProps("route", { data: { path: location.pathname, id: answer.analysis, at: Date.now() } });
    } else if (answer.rows) {
      show(edit, answer.rows);
      const api = apiOf(edit);
      const last = api?.getRowNode(String(answer.lastRow));
      if (last && !queue.length && !api.getEditingCells().length) api.ensureNodeVisible(last);
    }
    wentBack = false;
    if (queue.length) return send();
    document.body.classList.remove("grid-busy");
    setTimeout(releaseClick, 100); // by when the page's links hold the new analysis
  }

  function releaseClick() {
    if (queue.length) return;
    const target = heldClick;
    heldClick = null;
    target?.click();
  }

  // A tab, a link or a button would start from the analysis before the edit, so it waits its turn.
  document.addEventListener(
    "click",
    (event) => {
      const mark = event.target.closest?.("#message [data-decimal]")?.dataset.decimal;
      if (mark && doubtful) {
        add({ ...doubtful, decimal: mark });
        doubtful = null;
        return;
      }
      const control = event.target.closest?.("a, button, label, [type=checkbox], [role=option], .ag-cell");
      if (!queue.length || !control || control.closest(".editable-grid")) return;
      event.preventDefault();
      event.stopPropagation();
      heldClick = control;
    },
    true,
  );

  document.addEventListener("paste", (event) => {
    const focused = document.activeElement;
    const grid = focused?.closest(".editable-grid");
    const text = event.clipboardData.getData("text/plain");
    if (!grid || !text) return;
    const api = window.dash_ag_grid.getApi(grid.id);
    const cell = api.getFocusedCell();
    const isOneValue = !/[\t\r\n]/.test(text.replace(/\r?\n$/, ""));
    const isName = cell?.column.getColId() === "name";
    // A few characters go into the open cell as if typed. A spreadsheet ends even one cell with a line break.
    if (!cell || (focused.tagName === "INPUT" && isOneValue && (isName || !text.endsWith("\n")))) return;
    event.preventDefault();
    api.stopEditing();
    api.setFocusedCell(cell.rowIndex, cell.column);
    const row = api.getDisplayedRowAtIndex(cell.rowIndex).data.key;
    const field = cell.column.getColId();
    add({ ...api.getGridOption("context"), row, field, text: text.slice(0, LONGEST + 1), pasted: true });
  });

  window.addEventListener("popstate", () => {
    queue = queue.slice(0, 1);
    heldClick = null;
    messages = [];
    wentBack = queue.length > 0;
  });

  window.addEventListener("beforeunload", (event) => queue.length && event.preventDefault());

  window.dashAgGridFunctions = {
    ...window.dashAgGridFunctions,

    typedInGrid({ context, data, colDef, oldValue, newValue }) {
      const text = String(newValue ?? "").trim();
      if (text === String(oldValue ?? "")) return false;
      data[colDef.field] = text;
      add({ ...context, row: data.key, field: colDef.field, text });
      return true;
    },

    // Seven digits, or every whole one. An open cell has them all.
    shownInGrid(value) {
      if (typeof value !== "number") return value ?? "";
      return String(Math.abs(value) < 1e7 ? Number(value.toPrecision(7)) : Math.round(value));
    },
  };

  const grids = {
    answered(answer) {
      answered(answer);
    },

    // Rows that were changed from outside the grid. Those of an analysis that is already past are dropped.
    follow(shown, analysisId) {
      if (shown?.analysis === analysisId) show(shown, shown.rows);
    },
  };
  window.dash_clientside = { ...window.dash_clientside, grids };
})();
