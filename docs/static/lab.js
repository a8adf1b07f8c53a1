// A lab that responds with no kernel. tools/site/recording.py writes a script for each lab, which
// calls femliteLab with its controls and the states that were computed. A position is a list of
// labels, one for each control.
"use strict";

function femliteLab(id, data) {
  const root = document.getElementById(`lab-${id}`);
  const { controls, study } = data;
  const key = JSON.stringify;
  const address = (state) => `${root.dataset.top}_labs/${state.picture}`;
  const computed = (position) => data.states[key(position)];
  const studied = (position) =>
    data.studies[key(position.map((x, k) => (study.takes.includes(controls[k].name) ? x : null)))];

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children); // a string becomes text, never markup
    return element;
  }
  const button = (text, onclick) => make("button", { type: "button", onclick }, text);

  // What control k offers, which may depend on those before it.
  function offer(k, position) {
    const earlier = controls[k].after.map((name) => controls.findIndex((c) => c.name === name));
    return controls[k].cases[key(earlier.map((j) => position[j]))];
  }

  // Where the controls come to rest when one of them is moved.
  function moved(position, k, label) {
    const next = position.map((old, j) => (j === k ? label : old));
    for (let j = k + 1; j < next.length; j++)
      next[j] = new Map(offer(j, next).instead).get(next[j]) ?? next[j];
    return next;
  }

  // The computed position that differs least, and keeps control k where it is if it can.
  function nearest(position, k) {
    const cost = (other) =>
      other.reduce((sum, label, j) => {
        if (label === position[j]) return sum;
        const { options } = offer(j, position);
        const steps = Math.abs(options.indexOf(label) - options.indexOf(position[j]));
        return sum + (j === k ? 100 : 1) + (controls[j].kind === "slider" ? steps / 100 : 1);
      }, 0);
    const known = Object.keys(data.states).map((name) => JSON.parse(name));
    return known.reduce((best, other) => (cost(other) < cost(best) ? other : best));
  }

  // A state's picture is asked for once, and kept unless it fails.
  const pictures = new Map();
  function fetched(state) {
    if (!pictures.has(state)) {
      const picture = make("img", { alt: state.alt, src: address(state) });
      picture.addEventListener("error", () => pictures.delete(state));
      pictures.set(state, picture);
    }
    return pictures.get(state);
  }

  // A picture with its numbers and words. The old ones go at once, even if the new picture is slow.
  function view() {
    const frame = make("div", { className: "lab-picture" });
    const numbers = make("div", { className: "lab-numbers" });
    const words = make("div", { className: "lab-words" });
    const status = make("div", { role: "status" }, numbers, words);
    const element = make("div", {}, frame, status);
    const shape = (state) => frame.style.setProperty("--shape", state.size.join(" / "));
    const blank = (className, ...message) =>
      frame.replaceChildren(make("div", { className }, ...message));
    let wanted;
    function say(message, ...more) {
      wanted = null;
      blank("lab-missing", make("b", {}, message), ...more);
      status.style.minHeight = `${status.offsetHeight}px`; // or the page would jump
      numbers.replaceChildren();
      words.replaceChildren(make("span", { className: "visually-hidden" }, message));
    }
    function show(state) {
      const picture = fetched(state);
      const whole = { href: address(state), target: "_blank", title: "Enlarge", tabIndex: -1 };
      const put = () =>
        wanted === state && frame.replaceChildren(make("a", whole, picture.cloneNode()));
      const fail = () =>
        wanted === state &&
        blank("lab-missing", "The picture did not load.", button("Try again", () => show(state)));
      wanted = state;
      shape(state);
      status.style.minHeight = "";
      numbers.innerHTML = state.numbers; // the lab has escaped these two
      words.innerHTML = state.words;
      if (picture.naturalWidth && picture.complete) return put();
      blank("lab-loading", "Loading…");
      picture.addEventListener("load", put);
      picture.addEventListener("error", fail);
    }
    return { element, frame, status, shape, say, show };
  }

  let position = data.opening;
  let timer = null;
  const screen = view();
  const code = make("pre");
  const source = make("details", {}, make("summary", {}, "Show code"), code);
  const long = study && button(study.label, () => set(position, { long: true }));
  const player = root.dataset.play && button("Play", () => (timer ? stop() : play()));

  const inputs = controls.map((control, k) => {
    const type = { slider: "range", toggle: "checkbox" }[control.kind];
    const input = type ? make("input", { type }) : make("select");
    const reading = make("span", { className: "lab-reading", ariaHidden: "true" });
    const marks = make("span", { className: "lab-marks" });
    const name = make("span", { className: "lab-name" }, control.label);
    const parts = { slider: [name, reading, input, marks], toggle: [input, name] }[control.kind];
    const element = make("label", { className: `lab-${control.kind}` }, ...(parts ?? [name, input]));
    input.name = control.name;
    input.ariaLabel = control.label;
    const reach = () => offer(k, position).options.map((x) => computed(moved(position, k, x)));
    input.oninput = () => {
      const index = { slider: input.value, toggle: input.checked }[control.kind];
      const label = offer(k, position).options[Number(index ?? input.selectedIndex)];
      set(moved(position, k, label), { last: k });
    };
    input.onfocus = input.onpointerdown = () => {
      stop();
      for (const state of reach()) if (state) fetched(state);
    };

    function update() {
      const { options, enabled } = offer(k, position);
      const index = options.indexOf(position[k]);
      const there = reach();
      const said = options.map((x, j) => (there[j] || !enabled ? x : `${x} (not computed)`));
      input.disabled = !enabled;
      if (control.kind === "toggle") {
        input.checked = index === 1;
      } else if (control.kind === "slider") {
        Object.assign(input, { max: options.length - 1, value: index, ariaValueText: said[index] });
        reading.textContent = position[k];
        marks.replaceChildren(...there.map((x) => make("i", { className: x ? "there" : "" })));
      } else {
        input.length = options.length; // the same elements, so that an open menu stays as it is
        options.forEach((value, j) => {
          const className = there[j] ? "" : "absent";
          Object.assign(input.options[j], { value, text: said[j], className });
        });
        input.selectedIndex = index;
      }
    }
    return { element, input, update };
  });

  function set(next, { long: longer = false, last = 0, playing = false } = {}) {
    if (!playing) stop();
    position = next;
    for (const { update } of inputs) update();
    const state = longer ? studied(position) : computed(position);
    code.textContent = state?.code ?? "";
    source.style.visibility = state ? "" : "hidden";
    if (long) long.textContent = study.label + (studied(position) ? "" : " (not computed here)");
    if (long) long.disabled = !studied(position);
    if (state) return screen.show(state);
    const near = nearest(position, last);
    const changes = near.flatMap((x, k) => (x === position[k] ? [] : `${controls[k].label}: ${x}`));
    const go = button(`Go to ${changes.join(" · ")}`, () => {
      set(near);
      inputs[last].input.focus({ preventScroll: true });
    });
    screen.say("This setting was not computed for the web site.", go);
  }

  // The front page's lab sweeps one control to and fro, until somebody takes over.
  function play() {
    const k = controls.findIndex((control) => control.name === root.dataset.play);
    let step = 1;
    player.textContent = "Pause";
    screen.status.ariaLive = "off";
    function ahead() {
      const { options } = offer(k, position);
      const index = options.indexOf(position[k]);
      if (options[index + step] === undefined) step = -step;
      const next = moved(position, k, options[index + step]);
      return (!computed(next) || fetched(computed(next)).complete) && next; // once its picture is here
    }
    ahead();
    timer = setInterval(() => {
      const { top, bottom } = root.getBoundingClientRect();
      const next = bottom > 0 && top < innerHeight && ahead();
      if (!next) return;
      set(next, { last: k, playing: true });
      ahead();
    }, 1100);
  }
  function stop() {
    if (!timer) return;
    clearInterval(timer);
    timer = screen.status.ariaLive = null;
    player.textContent = "Play";
  }

  // A prompt's buttons set the lab. That may be far up the page, so they show the state here too.
  data.prompts.forEach((rows, k) => {
    const place = document.getElementById(`lab-${id}-${k}`);
    const echo = view();
    echo.element.hidden = true;
    for (const { lead, buttons } of rows) {
      const row = make("span", { className: "lab-row" }, lead);
      for (const { text, name, position, study: longer } of buttons) {
        const press = button(text, () => {
          const again = press.ariaPressed === "true";
          for (const other of place.querySelectorAll("button"))
            other.ariaPressed = String(other === press && !again);
          echo.element.hidden = again;
          echo.show(longer ? studied(position) : computed(position));
          set(position, { long: longer });
        });
        row.append(Object.assign(press, { ariaLabel: name, ariaPressed: "false" }));
      }
      place.append(row);
    }
    place.append(echo.element);
  });

  const install = make("a", { href: `${root.dataset.top}docs/installing.html` }, "install femlite");
  const count = `${Object.keys(data.states).length} settings were computed beforehand; dots mark them on a slider.`;
  const buttons = [player, button("Reset", () => set(data.opening)), long].filter(Boolean);
  Object.assign(root, { role: "group", ariaLabel: data.title }).replaceChildren(
    make("b", {}, data.title),
    make("div", { className: "lab-controls" }, ...inputs.map(({ element }) => element)),
    screen.element,
    make("div", { className: "lab-buttons" }, ...buttons, source),
    make("small", {}, `${count} For the full lab, `, install, " and run it in JupyterLab."),
  );

  // No picture is asked for until its lab is near the window.
  for (const { update } of inputs) update();
  screen.shape(computed(position));
  const watcher = new IntersectionObserver(
    (entries) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      watcher.disconnect();
      if (screen.frame.firstChild) return; // a prompt's button came first
      set(position);
      if (player && !matchMedia("(prefers-reduced-motion: reduce)").matches) play();
    },
    { rootMargin: "600px" },
  );
  watcher.observe(root);
}
