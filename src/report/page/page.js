// Steps through the traces. Without it the page still shows every step, as a table.
"use strict";

/** @type {(id: string) => HTMLElement} */
const byId = (id) => document.getElementById(id);

/** @type {(root: ParentNode, selector: string) => Element[]} */
const all = (root, selector) => [...root.querySelectorAll(selector)];

/**
 * Scrolls the box around an element until it shows, and leaves the page where it is.
 * @param {Element | null} element
 */
function reveal(element) {
  const box = element?.closest(".scroll");
  if (!box) return;
  const inner = element.getBoundingClientRect();
  const outer = box.getBoundingClientRect();
  // The margin is room for the headings that stick to a table's edges.
  if (inner.top < outer.top + 50 || inner.bottom > outer.bottom) {
    box.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
  if (inner.left < outer.left + 50 || inner.right > outer.right) {
    box.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
}

/**
 * The cell of the parser's table that a step names, with its two headings.
 * @param {string | undefined} place A row and a column.
 * @returns {Element[]}
 */
function cellAt(place) {
  const [row, column] = (place ?? "").split(" ");
  const line = byId("machine").querySelector(`[data-row="${row}"]`);
  const heading = byId("machine").querySelector(`[data-column="${column}"]`);
  return line && heading ? [line.cells[heading.cellIndex], line.cells[0], heading] : [];
}

/**
 * Lights the states on the stack, the arrows between them, and the cells that a step reads.
 * @param {HTMLTableRowElement} row
 */
function light(row) {
  const machine = byId("machine");
  for (const lit of all(byId("parser"), ".now, .stacked, .then")) {
    lit.classList.remove("now", "stacked", "then");
  }
  const states = row.dataset.states.split(" ");
  states.forEach((state, at) => {
    machine.querySelector(`[data-state="${state}"]`)?.classList.add("stacked");
    machine.querySelector(`[data-arrow="${states[at - 1]}-${state}"]`)?.classList.add("stacked");
  });
  const top = machine.querySelector(`[data-state="${states.at(-1)}"]`);
  const cell = cellAt(row.dataset.cell);
  for (const element of [row, top, ...cell]) element?.classList.add("now");
  cellAt(row.dataset.goto)[0]?.classList.add("then");
  [row.cells[0], top, cell[0]].forEach(reveal);
}

/** @param {number} wanted The number of a step of the chosen input, from 1. */
function show(wanted) {
  const traces = all(document, ".trace");
  const trace = traces[byId("input").selectedIndex];
  traces.forEach((other) => other.classList.toggle("away", other !== trace));
  const rows = trace.querySelector(".steps").tBodies[0].rows;
  const step = Math.max(1, Math.min(rows.length, wanted));
  const row = rows[step - 1];
  Object.assign(byId("position"), { max: rows.length, value: step });
  byId("count").textContent = `step ${step} of ${rows.length}`;
  ["stack", "rest", "action"].forEach((id, at) => {
    byId(id).replaceChildren(...row.cells[at + 1].cloneNode(true).childNodes);
  });
  light(row);
  for (const node of all(trace, "[data-step]")) {
    const made = Math.min(Number(node.dataset.step) + 1, rows.length);
    node.classList.toggle("later", made > step);
    node.classList.toggle("now", made === step);
  }
  reveal(trace.querySelector(".node.now"));
}

function startStepper() {
  /** @type {() => number} */
  const current = () => Number(byId("position").value);
  /** @type {Record<string, () => void>} */
  const moves = {
    first: () => show(1),
    back: () => show(current() - 1),
    next: () => show(current() + 1),
    last: () => show(Infinity),
  };
  for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
  byId("position").addEventListener("input", () => show(current()));
  byId("input").addEventListener("change", moves.first);
  for (const steps of all(document, ".steps tbody")) {
    steps.addEventListener("click", (event) => show(event.target.closest("tr").sectionRowIndex + 1));
  }
  document.addEventListener("keydown", (event) => {
    const focus = document.activeElement;
    const ends = focus.closest("#stepper") ? { Home: moves.first, End: moves.last } : {};
    const move = { ArrowLeft: moves.back, ArrowRight: moves.next, ...ends }[event.key];
    // These have their own use for the keys.
    const scrolls = focus.matches(".scroll") && focus.scrollWidth > focus.clientWidth;
    const modified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (move && !modified && !scrolls && !focus.matches("input, select")) {
      event.preventDefault();
      move();
    }
  });
  show(Number(/^#step-(\d+)$/.exec(location.hash)?.[1] ?? 1));
}

for (const control of all(document, ".scripted")) control.hidden = false;
if (byId("stepper")) startStepper();

byId("theme").addEventListener("click", () => {
  const { dataset } = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = (dataset.theme ?? preferred) === "dark" ? "light" : "dark";
});

addEventListener("beforeprint", () => {
  const closed = all(document, "details:not([open])");
  for (const details of closed) details.open = true;
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
});
