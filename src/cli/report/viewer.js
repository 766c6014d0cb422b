"use strict";

/**
 * film.rs describes these fields.
 * @typedef {{title: string, machines: number, numbered?: boolean, steps: [number, number][],
 *   online: number[][] | null, offline: number[][]}} Film
 */

const PARTS = 1000;
const AXIS_WIDTH = 30;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

/** @type {{first: number, films: Film[]}} */
const { first, films } = JSON.parse(element("data", HTMLScriptElement).text);
const viewer = element("viewer", HTMLElement);
const chooser = element("witness", HTMLSelectElement);
const slider = element("step", HTMLInputElement);
const records = element("records", HTMLTableSectionElement);
const filter = element("filter", HTMLInputElement);

/**
 * The blocks of one machine after some steps, lowest first.
 * @param {number[]} history
 * @param {number} steps
 * @returns {{step: number, top: number}[]}
 */
function blocks(history, steps) {
  const found = [];
  for (let at = 0; at < history.length && history[at] < steps; at += 2) {
    found.push({ step: history[at], top: history[at + 1] });
  }
  return found;
}

/**
 * @param {{top: number}[]} stack
 * @returns {number}
 */
function heightOf(stack) {
  return stack.at(-1)?.top ?? 0;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{step: number, top: number}[][]} stacks
 * @param {(step: number) => string} colourOf
 * @param {number} ceiling
 * @returns {void}
 */
function draw(canvas, stacks, colourOf, ceiling) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const y = (/** @type {number} */ parts) => 8 + (height - 16) * (1 - parts / ceiling);
  const edge = (/** @type {number} */ at) => Math.round(AXIS_WIDTH + (at * (width - AXIS_WIDTH)) / stacks.length);
  const gap = edge(1) - edge(0) > 7 ? 1 : 0;
  stacks.forEach((stack, at) => {
    let bottom = 0;
    for (const { step, top } of stack) {
      const [low, high] = [Math.round(y(bottom)), Math.round(y(top))];
      pen.fillStyle = colourOf(step);
      pen.fillRect(edge(at), high, edge(at + 1) - edge(at) - gap, low - high - (low - high > 3 ? gap : 0));
      bottom = top;
    }
  });
  pen.font = "12px sans-serif";
  pen.textBaseline = "middle";
  const spacing = (PARTS / 2) * Math.ceil(ceiling / (4 * PARTS));
  for (let level = 0; level <= ceiling; level += spacing) {
    pen.fillStyle = "#555";
    pen.fillText(String(level / PARTS), 0, y(level));
    pen.fillStyle = "#0003";
    pen.fillRect(AXIS_WIDTH, Math.round(y(level)), width, 1);
  }
}

/** @returns {void} */
function render() {
  const film = films[chooser.selectedIndex];
  const steps = slider.valueAsNumber;
  const style = getComputedStyle(document.documentElement);
  const [small, medium, large, latest] = ["small", "medium", "large", "latest"].map((name) => style.getPropertyValue(`--${name}`));
  const colourOf = (/** @type {number} */ step) => {
    const size = film.steps[step][1] / PARTS;
    if (step === steps - 1) return latest;
    return size < 0.15 ? small : size < 0.49 ? medium : large;
  };
  const online = (film.online ?? []).map((history) => blocks(history, steps));
  if (!film.numbered) online.sort((a, b) => heightOf(a) - heightOf(b));
  const ceiling = Math.max(2 * PARTS, ...(film.online ?? []).map((history) => history.at(-1) ?? 0));
  draw(element("online", HTMLCanvasElement), online, colourOf, ceiling);
  draw(element("offline", HTMLCanvasElement), film.offline.map((history) => blocks(history, steps)), colourOf, ceiling);

  const [jobs, size] = film.steps[steps - 1] ?? [0, 0];
  const total = film.steps[film.steps.length - 1][0];
  element("status", HTMLElement).textContent = [
    `After ${jobs.toLocaleString("en")} of ${total.toLocaleString("en")} jobs.`,
    jobs > 0 && `The latest has size ${size > 0 ? size / PARTS : `under ${1 / PARTS}`}.`,
    film.machines > film.offline.length && `Each panel shows ${film.offline.length} of the ${film.machines.toLocaleString("en")} machines, evenly spread.`,
    film.numbered && "Under this model, the machines are in their own order. A height is a load over a speed, or over a bin's capacity.",
    !film.online && "This algorithm was not run, so its schedule is not simulated.",
  ].filter(Boolean).join(" ");
}

/**
 * @param {number} index
 * @returns {void}
 */
function show(index) {
  chooser.selectedIndex = index;
  slider.max = String(films[index].steps.length);
  slider.value = slider.max;
  render();
}

filter.addEventListener("input", () => {
  for (const row of records.rows) row.hidden = !row.textContent?.includes(filter.value.trim());
});
viewer.hidden = films.length === 0;
if (!viewer.hidden) {
  chooser.append(...films.map((film) => new Option(film.title)));
  chooser.addEventListener("change", () => show(chooser.selectedIndex));
  slider.addEventListener("input", render);
  addEventListener("resize", render);
  records.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLButtonElement)) return;
    show(Number(target.value));
    viewer.scrollIntoView();
  });
  show(first);
}
