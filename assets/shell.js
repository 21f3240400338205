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

    links(pathname, search, ...hrefs) {
      return hrefs.flatMap((href) => {
        const path = href.split("?")[0];
        return [path + (search || ""), path === trimmed(pathname) ? "current" : ""];
      });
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
