// While the server or its database is away, says so and repeats the request. That is safe, because an analysis is
// stored under a hash of its content and equal jobs are shared. The edits behind it wait in edits.js.
(() => {
  const AWAY = [429, 502, 503, 504];
  const FIRST_PAUSE = 1500;
  const LONGEST_PAUSE = 10_000;
  const PATIENCE = 45_000;
  const SLOWEST_BYTES_A_MS = 10;
  const send = window.fetch.bind(window);
  let waiting = 0;

  function say(text) {
    const place = document.getElementById("connection");
    if (!place || place.textContent === text) return;
    Object.assign(place, { textContent: text, className: text && "notice danger", role: text ? "alert" : null });
  }

  // The body is read here, since a link can also break halfway through an answer.
  async function attempt(url, options) {
    const signal = AbortSignal.timeout(Math.ceil(PATIENCE + options.body.length / SLOWEST_BYTES_A_MS));
    try {
      const response = await send(url, { ...options, signal });
      await response.clone().arrayBuffer();
      return response;
    } catch {
      return null;
    }
  }

  const isAway = (response) => !response || AWAY.includes(response.status);

  async function persist(url, options, response) {
    document.body.classList.add("cut-off");
    waiting += 1;
    for (let pause = FIRST_PAUSE; isAway(response); pause = Math.min(1.2 * pause, LONGEST_PAUSE)) {
      say(
        response?.status === 429
          ? "The server has had too many requests from your network. Your edits wait here, and are sent shortly."
          : "The server does not answer, so this page may be out of date. Your edits wait here. Trying again…",
      );
      const asked = 1000 * Number(response?.headers.get("Retry-After")) || 0;
      await new Promise((resolve) => setTimeout(resolve, Math.max(pause, asked)));
      response = await attempt(url, options);
    }
    waiting -= 1;
    if (!waiting) {
      say("");
      document.body.classList.remove("cut-off");
    }
    return response;
  }

  function refused(response) {
    say(
      response.status === 413
        ? "That is more than this server takes in one request. Nothing was changed."
        : "The server refused that, and nothing was changed. Reload the page; the link holds your work.",
    );
    setTimeout(() => waiting || say(""), 15_000);
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    let response = await attempt(url, options);
    if (isAway(response)) response = await persist(url, options, response);
    if (!response.ok) refused(response);
    return response;
  };
})();
