// The visitor's edits and changes of page wait in one queue. A request goes to pages/exchange.py only once the last
// is answered, and the answer holds everything that changes on the screen.
(() => {
  const SETTLING = 600; // a number that is still being typed waits this long for its next digit
  const READING = 3000; // a message newer than this outlasts the next edit
  const MOST_STEPS = 20;
  const TYPED_LIVE = ["NumberInput", "Textarea"];

  const dash = () => window.dash_clientside;
  const nameOf = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));

  function componentOf(id) {
    const component = window.dash_component_api.getLayout(id); // for an id that the page lacks, this is not null
    return component?.props?.id && nameOf(component.props.id) === nameOf(id) ? component : null;
  }

  const shown = { path: location.pathname, analysis: null, memory: null, saidAt: 0 };
  const echoes = new Map(); // values that the last answer set, which are not the visitor's edits
  const whenIdle = [];
  const clicks = { undo: 0, redo: 0 };
  let queue = [];
  let sent = null; // the request that is with the server: its number, and its steps, which head the queue
  let count = 0;
  let timer = null;

  const isOpening = (step) => step.id === "open";
  const isUndoing = (step) => step.id === "undo" || step.id === "redo";
  const isEditing = () => queue.some((step) => !isOpening(step));
  const leaves = (step) => isUndoing(step) || (isOpening(step) && "analysis" in step.value);

  function* componentsIn(layout) {
    if (Array.isArray(layout)) for (const child of layout) yield* componentsIn(child);
    else if (layout?.props) {
      if (layout.props.id) yield layout;
      yield* componentsIn(layout.props.children);
    }
  }

  const valuesIn = (...ids) => new Map([...componentsIn(ids.map(componentOf))].map(({ props }) => [nameOf(props.id), props.value]));
  const valuesOnThePage = () => valuesIn("pickers", "page");

  // What the visitor has put into controls since a step. Its answer knows nothing of that, and must not undo it.
  function changedSince(step) {
    const isChanged = ([name, value]) => step.values.has(name) && JSON.stringify(value) !== JSON.stringify(step.values.get(name));
    return new Map(step ? [...(leaves(step) ? valuesIn("pickers") : valuesOnThePage())].filter(isChanged) : []);
  }

  // A value from an answer is not one that the visitor has put in since the steps that still wait.
  function countAsGiven(id, value) {
    window.boxes.give(nameOf(id), value);
    for (const { values } of queue) if (values.has(nameOf(id))) values.set(nameOf(id), value);
  }

  function add(step) {
    const last = queue.at(-1);
    if (last?.readyAt && last.subject === step.subject && !sent?.steps.includes(last)) queue.pop();
    queue.push({ ...step, madeAt: Date.now(), values: valuesOnThePage() });
    send();
  }

  // The edits up to the next change of page. Undo goes alone, since its target depends on the steps before it.
  function nextSteps() {
    while (queue.length && isUndoing(queue[0]) && !(queue[0].value = window.trail.target(queue[0].id))) queue.shift();
    const steps = [];
    for (const step of queue.slice(0, MOST_STEPS)) {
      if (isUndoing(step)) return steps.length ? steps : [step];
      if (step === queue.at(-1) && step.readyAt > Date.now()) break;
      steps.push(step);
      if (isOpening(step)) break;
    }
    return steps;
  }

  // An edit does not wait for a poll: it takes the poll's place.
  function send(isPoll = false) {
    if (!sent?.steps.length) {
      clearTimeout(timer);
      const steps = nextSteps();
      if (steps.length || (isPoll && !queue.length)) request(steps);
      else if (queue.length) timer = setTimeout(send, queue[0].readyAt - Date.now());
      else if (!sent && shown.again) timer = setTimeout(() => send(true), shown.again);
    }
    showWaiting();
  }

  function request(steps) {
    sent = { number: (count += 1), steps };
    const clock = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset());
    const data = {
      number: sent.number,
      path: shown.path,
      analysis: shown.analysis,
      memory: shown.memory,
      steps: steps.map(({ id, property, value, states, subject }) => ({ id, property, value, states, subject })),
      unread: steps.length > 0 && steps[0].madeAt < shown.saidAt + READING,
      site: location.origin,
      now: clock.toISOString().slice(0, 16).replace("T", " "),
    };
    post(data).then(received, () => answered({ number: data.number, failed: true }));
  }

  // The request that Dash would make for the callback in pages/exchange.py. Dash itself would first wait for the
  // grid to finish drawing, and then go through its graph of callbacks: a third of the time of an edit.
  async function post(data) {
    const state = (id, property) => ({ id, property, value: componentOf(id)?.props[property] });
    const settings = [...componentsIn(componentOf("page"))].map(({ props }) => props).filter(({ id }) => id.setting);
    const body = {
      output: "answer.data",
      outputs: { id: "answer", property: "data" },
      changedPropIds: ["request.data"],
      inputs: [{ id: "request", property: "data", value: data }],
      state: [state("saved", "data"), state("recent", "data"), settings.map(({ id, value }) => ({ id, property: "value", value }))],
    };
    const { requests_pathname_prefix: prefix } = JSON.parse(document.getElementById("_dash-config").textContent);
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    return (await (await fetch(`${prefix}_dash-update-component`, options)).json()).response.answer.data;
  }

  // While another analysis is on its way, an edit to the page would land on the wrong one.
  function showWaiting() {
    const main = document.getElementById("page");
    main.inert = queue.some(leaves);
    main.ariaBusy = String(queue.length > 0);
    document.body.classList.toggle("busy", queue.length > 0);
    window.trail.showButtons(shown.analysis, isEditing());
    if (!queue.length) whenIdle.splice(0).forEach((callback) => callback());
  }

  // All eyes are on the fan, so it is painted before the rest of an edit's answer is dealt with.
  async function received(answer) {
    const [, fan] = answer.updates?.find(([id]) => id === "fan") ?? [];
    const isAnEdit = answer.number === sent?.number && sent.steps.length && !answer.updates.some(([id]) => id === "page");
    try {
      if (isAnEdit && !window.preview.isShown()) await window.figures.hurry("fan", fan?.figure);
    } finally {
      answered(answer);
    }
  }

  function answered(answer) {
    if (answer.number !== sent?.number) return;
    const { steps } = sent;
    sent = null;
    const outcomes = answer.outcomes ?? [];
    queue = queue.slice(answer.failed ? steps.length : outcomes.length);
    outcomes.forEach((outcome, at) => {
      const isOvertaken = [...steps.slice(at + 1), ...queue].some((later) => later.fromHistory);
      window.trail.record(steps[at], shown, outcome, isOvertaken);
      if (outcome.path !== shown.path) scrollTo(0, 0);
      Object.assign(shown, { path: outcome.path, analysis: outcome.analysis });
    });
    if (answer.memory) {
      if (JSON.stringify(answer.memory.messages) !== JSON.stringify(shown.memory?.messages)) shown.saidAt = Date.now();
      shown.memory = answer.memory;
    }
    shown.again = answer.again;
    for (const step of answer.follow_ups ?? []) queue.push({ ...step, madeAt: Date.now(), values: valuesOnThePage() });
    try {
      apply(answer.updates ?? [], changedSince(steps[outcomes.length - 1]));
      window.preview.answered(steps.length > 0 && !queue.length);
    } finally {
      const isWarmingUp = !answer.failed && steps.length && !outcomes.length;
      if (isWarmingUp) timer = setTimeout(send, answer.again);
      else send();
    }
  }

  function apply(updates, newer) {
    echoes.clear();
    for (const { props } of componentsIn(updates.map(([, { children }]) => children))) {
      if (newer.has(nameOf(props.id))) props.value = newer.get(nameOf(props.id));
      else countAsGiven(props.id, props.value);
    }
    const page = updates.filter(([id]) => id === "page");
    for (const [id, props] of [...page, ...updates.filter(([other]) => other !== "page")]) {
      const component = componentOf(id);
      if (!component) continue;
      const others = window.grids.take(id, props, queue);
      const changed = Object.entries(others).filter(([prop, value]) => {
        const isQueued = queue.some((step) => step.subject === nameOf(id) && step.property === prop);
        const isBeingEdited = isQueued || (prop === "value" && newer.has(nameOf(id)));
        const isSame = id !== "download" && JSON.stringify(value ?? null) === JSON.stringify(component.props[prop] ?? null);
        return !isBeingEdited && (id === "page" || !isSame);
      });
      for (const [prop, value] of changed) {
        echoes.set(`${nameOf(id)}.${prop}`, value);
        if (prop === "value") countAsGiven(id, value);
      }
      if (changed.length) dash().set_props(id, Object.fromEntries(changed));
    }
    window.trail.showLinks(shown);
    if (updates.some(([, props]) => "children" in props)) dash().set_props("drawn", { data: count });
  }

  // The controls that the visitor changed, of those that called a clientside callback.
  function changedControls() {
    const { inputs_list: inputs, triggered } = dash().callback_context;
    const names = new Set(triggered.map((trigger) => trigger.prop_id));
    return inputs.flat().filter(({ id, property, value }) => {
      const name = `${nameOf(id)}.${property}`;
      if (!names.has(name)) return false;
      const isEcho = echoes.has(name) && JSON.stringify(echoes.get(name)) === JSON.stringify(value);
      echoes.delete(name);
      if (isEcho || value === null || value === undefined) return false;
      return property !== "value" || !window.boxes.repeats(id, nameOf(id), value);
    });
  }

  // With no `analysis` it is the one that the earlier steps lead to, and with `null` the first of the bundled stocks.
  function open({ fromHistory, ...target }) {
    add({ id: "open", value: target, fromHistory });
  }

  // Dash makes one call of the clicks that come while the browser is busy.
  function stepOnEachClick({ id, value }) {
    for (; clicks[id] < value; clicks[id] += 1) add({ id });
  }

  const edits = {
    touched() {
      const states = dash().callback_context.states_list ?? [];
      for (const { id, property, value } of changedControls()) {
        const readyAt = TYPED_LIVE.includes(componentOf(id)?.type) && property === "value" ? Date.now() + SETTLING : 0;
        add({ id, property, value, states, subject: nameOf(id), readyAt });
      }
    },
    stepped: () => changedControls().forEach(stepOnEachClick),
    picked: () => changedControls().forEach(({ value }) => open(window.trail.destination(shown.path, value))),
    routed: (route) => void open(route.target),
    started: () => void (count || open(window.trail.address())),
  };
  window.dash_clientside = { ...window.dash_clientside, edits };

  window.edits = {
    add,
    whenIdle: (callback) => (queue.length ? whenIdle.push(callback) : callback()),
    shown,
    isEditing,
    hasStarted: () => count > 0,
  };

  window.addEventListener("beforeunload", (event) => isEditing() && event.preventDefault());
})();
