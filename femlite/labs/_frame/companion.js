// What a lab needs of the browser and ipywidgets does not offer: names, values and alt text for a
// screen reader, keys that stay in their control, the screen's density, and news for the kernel.

const WIDTH = 1000; // of a picture at density 1, in pixels
const REST = 200; // ms with no new picture, after which the still picture is brought up to date

function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes))
    if (element && element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

function tell(model, news) {
  try {
    model.send(news);
  } catch {
    // The kernel has gone, and so has the lab. An error here would stop its notebook from closing.
  }
}

/** ipywidgets draws its parts late, and overwrites some of this, so it is done at each change. */
function describe(lab, model) {
  const all = (selector, element = lab) => element.querySelectorAll(selector);
  const label = (control) => control.querySelector(".widget-label")?.textContent ?? "";
  set(lab, { role: "group", "aria-label": model.get("title") });
  set(lab.querySelector(".femlite-picture"), { alt: model.get("picture")[1] });
  for (const text of all(".femlite-readout, .femlite-note, .femlite-saved"))
    set(text, { "aria-live": "polite", "aria-atomic": true });
  for (const row of all(".femlite-group")) set(row, { role: "group", "aria-label": label(row) });
  for (const menu of all(".widget-dropdown"))
    set(menu.querySelector("select"), { "aria-label": label(menu) });
  for (const slider of all(".widget-slider")) {
    const number = slider.querySelector(".widget-readout");
    const grey = slider.querySelector(".slider[disabled]") !== null;
    set(slider.querySelector(".noUi-handle"), {
      "aria-label": label(slider),
      "aria-valuetext": number.textContent, // and not its place in a list
      "aria-disabled": grey,
      tabindex: grey ? -1 : 0,
    });
    if (slider.matches(".femlite-listed")) set(number, { contenteditable: false }); // it is not read
    else set(number, { role: "textbox", "aria-label": `${label(slider)}, as a number` });
  }
  for (const button of all(".widget-toggle-button"))
    set(button, { "aria-pressed": button.matches(".mod-active") });
  for (const bar of all(".progress-bar")) {
    const done = Math.round(parseFloat(bar.style.width) || 0);
    set(bar, { role: "progressbar", "aria-label": "Progress", "aria-valuenow": done });
  }
}

/** JupyterLab reads a bare key as a command: `m` turns the cell into Markdown. It is told to leave
 * those alone, on the focused element, since an ancestor will not do. Ctrl+S still saves. */
function guard(event) {
  const { key, ctrlKey, metaKey, altKey, shiftKey, target } = event;
  const command = ctrlKey || metaKey || altKey || key === "Escape" || (shiftKey && key === "Enter");
  target.toggleAttribute("data-lm-suppress-shortcuts", !command);
}

/** The screen's pixels for each of a plain picture's, rounded up to a quarter; 0 while hidden. */
function density(picture) {
  if (!picture?.clientWidth || !picture.naturalWidth) return 0;
  const aspect = picture.naturalWidth / picture.naturalHeight;
  const width = Math.min(picture.clientWidth, picture.clientHeight * aspect); // a slide may squeeze it
  const quarters = Math.ceil((4 * width * devicePixelRatio) / WIDTH - 0.1);
  return Math.min(Math.max(quarters / 4, 1), 4);
}

function accompany(lab, model, signal) {
  const refresh = () => describe(lab, model);
  const changes = new MutationObserver(refresh);
  const attributeFilter = ["aria-valuetext", "class", "contenteditable", "disabled", "style"];
  changes.observe(lab, { subtree: true, childList: true, attributeFilter });

  const keys = (event) => lab.contains(event.target) && guard(event);
  addEventListener("keydown", keys, { capture: true, signal });

  const grab = ({ target }) => {
    const slider = target.closest(".slider-container")?.parentElement;
    if (slider) tell(model, { grabbed: slider.className.match(/femlite-control-(\S+)/)[1] });
  };
  lab.addEventListener("pointerdown", grab, { capture: true, signal });

  let asked;
  const measure = () => {
    const wanted = density(lab.querySelector(".femlite-picture"));
    if (!wanted || wanted === asked) return; // two views of one lab must not take turns for ever
    model.set("density", (asked = wanted));
    model.save_changes();
  };
  const sizes = new ResizeObserver(measure);
  sizes.observe(lab);
  lab.addEventListener("load", measure, { capture: true, signal });
  const followScreen = () => {
    const same = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    same.addEventListener("change", followScreen, { once: true, signal });
    measure();
  };
  followScreen();

  let resting;
  const changed = () => {
    refresh();
    clearTimeout(resting);
    const rest = () => (lab.matches(".femlite-busy") ? changed() : tell(model, { rest: true }));
    resting = setTimeout(rest, REST);
  };
  model.on("change:picture", changed);
  changed();

  signal.addEventListener("abort", () => {
    changes.disconnect();
    sizes.disconnect();
    clearTimeout(resting);
    model.off("change:picture", changed);
  });
}

function render({ model, el }) {
  const end = new AbortController();
  tell(model, { views: 1 });
  const waiting = setInterval(() => {
    const lab = el.closest(".femlite-lab"); // a view is drawn first, and put in its place later
    if (!lab) return;
    clearInterval(waiting);
    accompany(lab, model, end.signal);
  }, 20);
  return () => {
    clearInterval(waiting);
    end.abort();
    tell(model, { views: -1 });
  };
}

export default { render };
