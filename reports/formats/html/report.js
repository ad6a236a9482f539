// @ts-check
// Filters, keys and buttons for the report. It never turns text into markup.
"use strict";

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {HTMLElement[]}
 */
function all(selector, root = document) {
  return /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
}

/**
 * @param {string} label
 * @param {(button: HTMLButtonElement) => void} action
 * @returns {HTMLButtonElement}
 */
function makeButton(label, action) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = label;
  button.addEventListener("click", () => action(button));
  return button;
}

const filters = /** @type {HTMLFormElement} */ (document.getElementById("filters"));
const tables = /** @type {HTMLTableElement[]} */ (all("table.matrix"));

/** The id and wording of each rule, in lower case. @type {Map<string, string>} */
const ruleText = new Map(
  all(".matrix th > code").map((id) => [
    id.textContent ?? "",
    `${id.parentElement?.textContent} ${id.parentElement?.title}`.toLowerCase(),
  ]),
);

/** @returns {(result: HTMLElement) => boolean} whether a result meets the filters as they stand */
function currentFilter() {
  const chosen = new FormData(filters);
  const statuses = chosen.getAll("status");
  const words = String(chosen.get("rule")).toLowerCase().split(/\s+/);
  const target = chosen.get("target");
  const lane = chosen.get("lane");
  return ({ dataset }) =>
    statuses.includes(dataset.status ?? "") &&
    (!target || dataset.target === target) &&
    (!lane || dataset.lane === lane) &&
    words.every((word) => ruleText.get(dataset.rule ?? "")?.includes(word));
}

/**
 * @param {Element} part
 * @returns {HTMLElement[]} the results in it that the filters let through
 */
function shownLinks(part) {
  return all("a:not([hidden])", /** @type {HTMLElement} */ (part));
}

/**
 * A table is one stop for the Tab key, and the arrow keys move within it.
 * @param {HTMLTableElement} table
 * @param {HTMLElement | undefined} stop
 * @returns {void}
 */
function setTabStop(table, stop) {
  all("a", table).forEach((link) => (link.tabIndex = link === stop ? 0 : -1));
}

/**
 * @param {HTMLTableElement} table
 * @returns {void}
 */
function hideEmptyParts(table) {
  const links = shownLinks(table);
  const rows = new Set(links.map((link) => link.closest("tr")));
  const columns = new Set(links.map((link) => link.closest("td")?.cellIndex));
  for (const row of table.rows) {
    row.hidden = row.rowIndex > 0 && !rows.has(row);
    [...row.cells].forEach((cell, column) => (cell.hidden = column > 0 && !columns.has(column)));
  }
  table.closest(".kind")?.toggleAttribute("hidden", links.length === 0);
  setTabStop(table, links[0]);
}

/** @returns {void} */
function applyFilters() {
  const wanted = currentFilter();
  all(".matrix a").forEach((result) => (result.hidden = !wanted(result)));
  all(".finding, .notice").forEach((part) => (part.hidden = !all("[data-status]", part).some(wanted)));
  tables.forEach(hideEmptyParts);
  const total = all(".matrix a").length;
  const shown = all(".matrix a:not([hidden])").length;
  all("#shown")[0].textContent = shown === total ? "" : `${shown} of ${total} results shown`;
}

/**
 * @param {HTMLTableElement} table
 * @param {HTMLElement} from
 * @param {string} key
 * @returns {HTMLElement | undefined} the result that the key leads to
 */
function neighbour(table, from, key) {
  const column = from.closest("td")?.cellIndex;
  const across = shownLinks(from.closest("tr") ?? table);
  // Left and right go on to other rows, since a filter can leave a result with no neighbours.
  const inOrder = shownLinks(table);
  const down = inOrder.filter((link) => link.closest("td")?.cellIndex === column);
  return new Map([
    ["ArrowLeft", inOrder[inOrder.indexOf(from) - 1]],
    ["ArrowRight", inOrder[inOrder.indexOf(from) + 1]],
    ["ArrowUp", down[down.indexOf(from) - 1]],
    ["ArrowDown", down[down.indexOf(from) + 1]],
    ["Home", across[0]],
    ["End", across[across.length - 1]],
  ]).get(key);
}

/**
 * @param {HTMLTableElement} table
 * @returns {void}
 */
function addArrowKeys(table) {
  table.addEventListener("keydown", (event) => {
    const plain = !event.altKey && !event.ctrlKey && !event.metaKey;
    const next = plain && neighbour(table, /** @type {HTMLElement} */ (event.target), event.key);
    if (next) {
      event.preventDefault();
      setTabStop(table, next);
      next.focus();
      next.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
  });
}

/**
 * Opens the defect or result that a link leads to, and moves the focus there.
 * @param {string} fragment
 * @returns {void}
 */
function reveal(fragment) {
  const result = /^#[dr]\d+$/.test(fragment) ? document.getElementById(fragment.slice(1)) : null;
  if (result) {
    result.hidden = false;
    result.closest("details")?.setAttribute("open", "");
    const summary = result.querySelector("summary");
    if (!summary) {
      result.tabIndex = -1;
    }
    (summary ?? result).focus({ preventScroll: true });
    result.scrollIntoView({ block: summary ? "start" : "center" });
  }
}

/**
 * @param {HTMLElement} command
 * @returns {void}
 */
function addCopyButton(command) {
  const text = all("pre", command)[0];
  const button = makeButton("Copy", async () => {
    getSelection()?.selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(text.textContent ?? "");
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected";
    }
  });
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  command.append(button);
}

/**
 * Folds a long timeline to its notes and the steps around its faults, preemptions and end.
 * @param {HTMLElement} steps
 * @returns {void}
 */
function addFoldButton(steps) {
  /** @type {(button: HTMLButtonElement) => void} */
  const toggle = (button) => {
    button.textContent = steps.classList.toggle("brief") ? "Show all steps" : "Show key steps";
  };
  if (steps.querySelector(".minor")) {
    const button = makeButton("", toggle);
    toggle(button);
    steps.querySelector("h4")?.append(button);
  }
}

/** @returns {void} */
function switchTheme() {
  const root = document.documentElement;
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? preferred) === "dark" ? "light" : "dark";
}

all("#filters, #theme").forEach((control) => (control.hidden = false));
all("#theme")[0].addEventListener("click", switchTheme);
all(".command").forEach(addCopyButton);
all(".steps").forEach(addFoldButton);
tables.forEach(addArrowKeys);

filters.addEventListener("input", applyFilters);
filters.addEventListener("submit", (event) => event.preventDefault());
// The controls take their defaults only after the event.
filters.addEventListener("reset", () => setTimeout(applyFilters));
// A browser restores the controls when one comes back to the page.
addEventListener("pageshow", () => {
  applyFilters();
  reveal(location.hash);
});

addEventListener("hashchange", () => reveal(location.hash));
addEventListener("click", ({ target }) => {
  const link = target instanceof Element ? target.closest("a") : null;
  if (link?.hash === location.hash) {
    reveal(link.hash);
  }
});
addEventListener("beforeprint", () => {
  all(".finding, .target").forEach((part) => part.setAttribute("open", ""));
});
