// Hands what is typed in or pasted into a grid to edits.js, and shows the rows that come back.
(() => {
  const LONGEST = 1_000_000; // as in assessment/service/edits/pasting/block.py
  const MOST_BLOCKS_KEPT = 10;

  let count = 0;
  let blocks = []; // the latest edits, of which one may have to be told its decimal mark

  function editableApi(id) {
    try {
      const api = window.dash_ag_grid.getApi(id);
      return api && !api.isDestroyed() && api.getGridOption("context")?.table ? api : null;
    } catch {
      return null; // no such grid is on the page
    }
  }

  function add(edit) {
    const value = { ...edit, number: (count += 1) };
    blocks = [...blocks, value].slice(-MOST_BLOCKS_KEPT);
    window.edits.add({ id: "grid", value, subject: [edit.table, edit.row, edit.field].join() });
  }

  // Rows change in place, so that a cell which is being typed in stays open. Cells still on their way keep their text.
  function show(api, rows, queue) {
    const { grid, table } = api.getGridOption("context");
    const wanted = new Map(rows.map((row) => [row.id, { ...row }]));
    for (const { id, value: edit } of queue) {
      if (id !== "grid" || edit.table !== table || edit.pasted) continue;
      const row = [...wanted.values()].find(({ key }) => key === edit.row);
      if (row) row[edit.field] = edit.text;
    }
    const gone = [];
    api.forEachNode((node) => (wanted.has(node.id) ? Object.assign(node.data, wanted.get(node.id)) : gone.push(node.data)));
    if (gone.length) api.applyTransaction({ remove: gone });
    [...wanted.values()].forEach((row, at) => api.getRowNode(row.id) || api.applyTransaction({ add: [row], addIndex: at }));
    api.refreshCells();
    const { style } = document.getElementById(grid);
    const needed = Math.min(api.getGridOption("rowHeight") * rows.length + 52, 420); // as in table_editor.py
    if (parseFloat(style.height) < needed) style.height = `${needed}px`;
  }

  // Takes the properties that an editable grid handles itself, and returns the others.
  function take(id, props, queue) {
    const { rowData, lastRow, ...others } = props;
    const api = (rowData || lastRow) && editableApi(id);
    if (!api) return rowData ? { ...others, rowData } : others;
    if (rowData) show(api, rowData, queue);
    const last = api.getRowNode(String(lastRow));
    if (last && !queue.length && !api.getEditingCells().length) api.ensureNodeVisible(last);
    return others;
  }

  document.addEventListener("click", (event) => {
    const { decimal, block } = event.target.closest?.("#message [data-decimal]")?.dataset ?? {};
    const doubtful = blocks.find(({ number }) => String(number) === block);
    if (doubtful) add({ ...doubtful, decimal });
  });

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

  window.grids = { take };
})();
