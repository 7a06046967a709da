// The chosen queue's options, and the layers and pens of the document.

/** @import { Field, Part } from "./api.js" */
import { find, make, rowsIn, say } from "./dom.js";

/** The options whose values are ticked. Other parts, such as columns, are only suggested. */
const TICKED = new Map([["Layers", "Layers to draw"], ["Colors", "Pens to draw with"]]);
/** No choice has this value, since a PPD's have no spaces. */
const OTHER = "other value";
const CUSTOM = "Custom.";

const resetButton = find("reset", HTMLButtonElement);
/** What differs from each queue's defaults. @type {Map<string, Map<string, string>>} */
const drafts = new Map();
/** @type {Map<string, string>} */
let changes = new Map();
/** @type {Field[]} */
let fields = [];
/** @type {Part[]} */
let parts = [];
let onChange = () => {};

/** @returns {[string, string][]} */
export function currentOptions() {
  return [...changes];
}

/** @returns {string} why the ticks can't be printed, or nothing */
export function emptyChoice() {
  const [, legend] = [...TICKED].find(([option]) => changes.get(option) === "") ?? [];
  return legend ? `Nothing is ticked under “${legend}”. Tick at least one.` : "";
}

/** @param {() => void} listener @returns {void} */
export function watchOptions(listener) {
  onChange = () => {
    resetButton.hidden = changes.size === 0;
    listener();
  };
  resetButton.addEventListener("click", () => {
    changes.clear();
    drawFields();
    find("common", HTMLDivElement).querySelector("select")?.focus();
    onChange();
  });
}

/** @param {string} queue @param {Field[]} offered @returns {void} */
export function showFields(queue, offered) {
  const isTheSame = drafts.get(queue) === changes && JSON.stringify(offered) === JSON.stringify(fields);
  if (isTheSame) return;
  changes = drafts.get(queue) ?? new Map();
  drafts.set(queue, changes);
  fields = offered;
  showParts([]);
  drawFields();
}

/** Another document has other layers and pens. @returns {void} */
export function forgetParts() {
  for (const draft of drafts.values()) TICKED.forEach((_, option) => draft.delete(option));
  showParts([]);
}

/** @returns {void} */
function drawFields() {
  find("common", HTMLDivElement).replaceChildren(...fields.filter((field) => field.is_common).map(fieldFor));
  find("uncommon", HTMLDivElement).replaceChildren(...fields.filter((field) => !field.is_common).map(fieldFor));
  resetButton.hidden = changes.size === 0;
}

/** @param {Field} field @returns {HTMLElement} */
function fieldFor(field) {
  const id = `option-${field.name}`;
  const value = changes.get(field.name) ?? field.default;
  const element = make("div", { className: "field" }, make("label", { htmlFor: id }, field.label));
  element.classList.toggle("is-changed", changes.has(field.name));
  /** @param {string} chosen */
  const set = (chosen) => {
    if (chosen === "" || chosen === field.default) changes.delete(field.name);
    else changes.set(field.name, chosen);
    element.classList.toggle("is-changed", changes.has(field.name));
    onChange();
  };
  const typed = make("input", { type: "text", placeholder: field.hint, autocomplete: "off", spellcheck: false });
  if (field.choices.length === 0) {
    Object.assign(typed, { id, value, placeholder: field.default || field.hint, inputMode: field.name === "copies" ? "numeric" : "text" });
    typed.setAttribute("list", `${id}-values`);
    typed.addEventListener("input", () => set(typed.value.trim()));
    element.append(typed, make("datalist", { id: `${id}-values` }));
    return element;
  }

  const menu = make("select", { id }, ...field.choices.map((choice) => new Option(choice.label, choice.value)));
  if (field.hint) menu.add(new Option("Other…", OTHER));
  const isListed = field.choices.some((choice) => choice.value === value);
  menu.value = isListed ? value : OTHER;
  Object.assign(typed, { hidden: isListed, value: isListed ? "" : value.replace(CUSTOM, "") });
  typed.setAttribute("aria-label", `Other ${field.label}`);
  const read = () => {
    typed.hidden = menu.value !== OTHER;
    const custom = typed.value.replaceAll(" ", "");
    set(typed.hidden ? menu.value : custom && CUSTOM + custom);
  };
  menu.addEventListener("change", read);
  typed.addEventListener("input", read);
  element.append(menu, typed);
  return element;
}

const showGroups = rowsIn(find("parts", HTMLDivElement), (/** @type {string} */ option) => option, (option) => {
  const list = make("div", {});
  const showTicks = rowsIn(list, (/** @type {Part} */ part) => part.value, tickFor);
  const element = make("fieldset", {}, make("legend", {}, TICKED.get(option) ?? ""), list);
  return { element, update: () => showTicks(partsOf(option)) };
});

/** @param {Part[]} offered @returns {void} */
export function showParts(offered) {
  parts = offered;
  showGroups([...TICKED.keys()].filter((option) => partsOf(option).length > 1 || changes.has(option)));
  for (const { name } of fields) {
    const values = partsOf(name).map((part) => new Option(part.label, part.value));
    document.getElementById(`option-${name}-values`)?.replaceChildren(...values);
  }
}

/** @param {string} option @returns {Part[]} */
function partsOf(option) {
  return parts.filter((part) => part.option === option);
}

/** @param {Part} first @returns {import("./dom.js").Row<Part>} */
function tickFor({ option, value }) {
  const box = make("input", { type: "checkbox", name: option, value });
  const name = make("span", {});
  const element = make("label", {}, box, name);
  if (option === "Colors") element.insertBefore(make("span", { className: "swatch" }), name).style.background = value;
  box.addEventListener("change", () => tick(option, value, box.checked));
  return {
    element,
    update(part) {
      box.checked = part.is_chosen;
      element.classList.toggle("is-inner", part.within !== null);
      say(name, option === "Colors" ? `${part.label} (${value})` : part.label);
    },
  };
}

/**
 * Naming a layer draws all that is inside it, so one with an unticked layer inside is unticked too.
 * @param {string} option @param {string} value @param {boolean} isChosen @returns {void}
 */
function tick(option, value, isChosen) {
  const all = partsOf(option);
  const inside = new Set([value]);
  const around = new Set([value]);
  for (const part of all) if (part.within !== null && inside.has(part.within)) inside.add(part.value);
  for (const part of [...all].reverse()) if (part.within !== null && around.has(part.value)) around.add(part.within);
  for (const part of all) if (inside.has(part.value) || (!isChosen && around.has(part.value))) part.is_chosen = isChosen;
  changes.set(option, all.filter((part) => part.is_chosen).map((part) => part.value).join());
  // Other layers have other pens.
  if (option === "Layers") changes.delete("Colors");
  showParts(parts);
  onChange();
}
