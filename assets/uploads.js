// Dash's upload gives its file input no name, and takes none.
new MutationObserver(() => {
  for (const input of document.querySelectorAll("input[type=file]:not([aria-label])")) input.ariaLabel = "Files to upload";
}).observe(document.body, { childList: true, subtree: true });
