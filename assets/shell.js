// The shell's callbacks that need no server.
(() => {
  const trimmed = (path) => path.replace(/(.)\/+$/, "$1");

  const germon = {
    // An edit has already put its id in the store, so only navigation and Back rebuild the page.
    follow(pathname, search, route, analysisId) {
      const path = trimmed(pathname);
      const id = new URLSearchParams(search).get("a");
      const shown = route && route.path === path && id && id === analysisId;
      return shown ? window.dash_clientside.no_update : { path, id, at: Date.now() };
    },

    // An edit can answer while another page is being built for the analysis before it. That page is then built again.
    catchUp(_, route) {
      const id = new URLSearchParams(location.search).get("a");
      if (route && id !== route.id) {
        window.dash_clientside.set_props("route", { data: { path: trimmed(location.pathname), id, at: Date.now() } });
      }
    },

    links(pathname, search, ...hrefs) {
      return hrefs.flatMap((href) => {
        const path = href.split("?")[0];
        return [path + (search || ""), trimmed(path) === trimmed(pathname) ? "current" : ""];
      });
    },

    // Files past the limit are not sent: the server refuses them by their size alone.
    dropped(urls, names, limit) {
      if (!urls) return window.dash_clientside.no_update;
      const sizes = urls.map((url) => Math.floor(((url.length - url.indexOf(",") - 1) * 3) / 4) - 2);
      const fits = sizes.reduce((sum, size) => sum + size, 0) <= limit;
      const upload = window.dash_clientside.callback_context.triggered_id;
      window.dash_clientside.set_props(upload, { contents: null }); // so that the same file can come again
      return names.map((name, at) => ({ name, size: sizes[at], url: fits ? urls[at] : "", at: Date.now() }));
    },

    async copyLink(_, analysisId) {
      const link = location.origin + location.pathname + (analysisId ? `?a=${analysisId}` : "");
      const say = (children) => window.dash_clientside.set_props("copy-link", { children });
      try {
        await navigator.clipboard.writeText(link);
        say("Copied");
        setTimeout(() => say("Copy link"), 2000);
      } catch {
        window.prompt("Copy this link", link); // browsers close the clipboard to plain HTTP
      }
    },
  };
  window.dash_clientside = { ...window.dash_clientside, germon };
})();
