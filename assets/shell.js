// What the shell does without the server.
(() => {
  const germon = {
    // Files past the limit are not sent: the server refuses them by their size alone.
    dropped(urls, names, limit) {
      if (!urls) return window.dash_clientside.no_update;
      const sizes = urls.map((url) => Math.floor(((url.length - url.indexOf(",") - 1) * 3) / 4) - 2);
      const fits = sizes.reduce((sum, size) => sum + size, 0) <= limit;
      const upload = window.dash_clientside.callback_context.triggered_id;
      window.dash_clientside.set_props(upload, { contents: null }); // so that the same file can come again
      return names.map((name, at) => ({ name, size: sizes[at], url: fits ? urls[at] : "", at: Date.now() }));
    },

    // The link holds the edits that are still on their way, so it waits for them.
    copyLink() {
      window.edits.whenIdle(async () => {
        const link = location.origin + window.trail.addressOf(window.edits.shown);
        const say = (children) => window.dash_clientside.set_props("copy-link", { children });
        try {
          await navigator.clipboard.writeText(link);
          say("Copied");
          setTimeout(() => say("Copy link"), 2000);
        } catch {
          window.prompt("Copy this link", link); // browsers close the clipboard to plain HTTP
        }
      });
    },
  };
  // The list of edits covers a part of the page, so it closes as a menu does.
  const closeChanges = () => document.querySelector("#edited details")?.removeAttribute("open");
  document.addEventListener("pointerdown", (event) => event.target.closest?.("#edited details") || closeChanges());
  document.addEventListener("keydown", (event) => event.key === "Escape" && closeChanges());

  window.dash_clientside = { ...window.dash_clientside, germon };
})();
