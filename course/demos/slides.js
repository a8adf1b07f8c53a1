// A clicker sends keys to whatever has the focus: at first to nothing that scrolls, and later to
// the last menu or slider, which would change. So its keys are taken before anything else sees them.
addEventListener(
  "keydown",
  (event) => {
    const deck = document.querySelector("[data-voila] #rendered_cells");
    const { key, target } = event;
    if (!deck || event.ctrlKey || event.metaKey || event.altKey) return;
    const pages = { PageDown: 1, PageUp: -1 };
    const arrows = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
    const inControl = target.closest?.(".femlite-controls");
    const step = pages[key] ?? (inControl ? 0 : arrows[key]);
    const asks = [".", "b"].includes(key) && !target.isContentEditable; // its "blank screen" button
    if (!step && !asks) return;
    event.preventDefault();
    event.stopImmediatePropagation();

    const here = Math.round(deck.scrollTop / deck.clientHeight);
    if (asks) return deck.querySelectorAll(".slide-answer")[here - 1]?.click();
    document.activeElement?.blur(); // or the arrows would move a control that is out of sight
    const menu = target.closest?.("select"); // if it is open, only leaving the page shuts it
    menu?.parentNode.insertBefore(menu, menu.nextSibling);
    deck.scrollTop = (here + step) * deck.clientHeight;
  },
  { capture: true },
);
