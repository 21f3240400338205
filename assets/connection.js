// While the server or its database restarts, says so and repeats the request. That is safe, because an
// analysis is stored under a hash of its content and equal jobs are shared.
(() => {
  const PATIENCE = 120_000;
  const send = window.fetch.bind(window);
  let waiting = 0;

  function say(text) {
    const place = document.getElementById("connection");
    if (!place || place.textContent === text) return;
    Object.assign(place, { textContent: text, className: text && "notice danger", role: text ? "alert" : null });
  }

  async function attempt(url, options) {
    const response = await send(url, options).catch(() => null);
    return response && ![502, 503, 504].includes(response.status) ? response : null;
  }

  async function persist(url, options) {
    const deadline = Date.now() + PATIENCE;
    say("The server does not answer, so this page may be out of date. Trying again…");
    document.body.classList.add("cut-off");
    waiting += 1;
    let response = null;
    while (!response && Date.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, 1500));
      response = await attempt(url, options);
    }
    waiting -= 1;
    if (response && !waiting) {
      say("");
      document.body.classList.remove("cut-off");
    }
    if (response) return response;
    window.dash_clientside.set_props("jobs-poll", { disabled: true });
    window.dash_clientside.set_props("jobs", { children: [] });
    say("The server does not answer, and this page may be out of date. Reload it later; the link holds your work.");
    throw new Error("The server does not answer.");
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return send(url, options);
    const response = (await attempt(url, options)) ?? (await persist(url, options));
    if (response.status === 413) {
      say("That is more than this server takes in one request. Nothing was changed.");
      setTimeout(() => document.body.classList.contains("cut-off") || say(""), 15_000);
    }
    return response;
  };
})();
