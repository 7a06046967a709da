// What is to be printed: typed text, or a file that was chosen, dropped or pasted.

/** @import { Form, Queue } from "./api.js" */
import { ask, queuePath } from "./api.js";
import { find, say } from "./dom.js";

/** @typedef {{ body: Blob, title: string }} Source */

const LONGEST_TITLE = 40;
/** An example to type, and what else the family takes. @type {Record<string, [string, string]>} */
const HINTS = {
  wheelwriter: ["Dear Ada,", "PDF, Word, Markdown, a web page or a picture."],
  label: ["Plum jam", "A CSV file makes a label of each row. PDFs and pictures work too."],
  braille: ["Pancakes, for four", "Word, PDF, EPUB, BRF, a web page or a picture."],
  plotter: ["Words to draw", "SVG, PDF or HPGL."],
};

const text = find("text", HTMLTextAreaElement);
const picker = find("file", HTMLInputElement);
const sampleButton = find("sample", HTMLButtonElement);
/** @type {File | null} */
let file = null;
/** @type {(isNewDocument: boolean) => void} */
let onChange = () => {};

/** @returns {Source | null} */
export function currentSource() {
  // The server goes by a file's name and contents, as lp does. Browsers guess types badly.
  if (file) return { body: file.slice(), title: file.name };
  const [firstLine = ""] = text.value.trim().split("\n", 1);
  if (!firstLine) return null;
  // The quotes keep a line such as "see notes.md" from passing for a file's name.
  const title = `“${[...firstLine].slice(0, LONGEST_TITLE).join("")}”`;
  return { body: new Blob([text.value]), title };
}

/** @param {Queue} queue @param {Form} form @returns {void} */
export function suitSourceTo(queue, { sample }) {
  const [example, formats] = HINTS[queue.family] ?? ["", ""];
  text.placeholder = example;
  say(find("source-hint", HTMLParagraphElement), `Type or paste, or drop a file anywhere on this page. ${formats}`);
  sampleButton.hidden = !sample;
  sampleButton.onclick = async () => take(new File([await (await ask(queuePath(queue, "sample"))).blob()], sample ?? ""));
}

/** @param {(isNewDocument: boolean) => void} listener @returns {void} */
export function watchSource(listener) {
  onChange = listener;
  text.addEventListener("input", () => onChange(false));
  picker.addEventListener("change", () => {
    take(picker.files?.[0] ?? file);
    // Choosing the same file again, after editing it, must count as a change.
    picker.value = "";
  });
  find("remove-file", HTMLButtonElement).addEventListener("click", () => {
    take(null);
    text.focus();
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("is-dropping");
  });
  for (const end of ["dragleave", "drop"]) addEventListener(end, () => document.body.classList.remove("is-dropping"));
  addEventListener("drop", (event) => takeFrom(event, event.dataTransfer));
  addEventListener("paste", paste);
}

/** @param {ClipboardEvent} event @returns {void} */
function paste(event) {
  const data = event.clipboardData;
  const words = data?.getData("text/plain") ?? "";
  // A spreadsheet's cells come with a picture of themselves, and a copied file with its name.
  if (data?.files.length && (!words || words.includes(data.files[0].name))) return takeFrom(event, data);
  if (!words || event.target instanceof HTMLInputElement && event.target.type === "text" || event.target === text) return;
  text.value = words;
  take(null);
}

/** @param {Event} event @param {DataTransfer | null} data @returns {void} */
function takeFrom(event, data) {
  if (!data?.files.length) return;
  event.preventDefault();
  take(data.files[0], data.files.length - 1);
}

/** @param {File | null} chosen @param {number} [others] that came with it @returns {void} */
function take(chosen, others = 0) {
  file = chosen;
  find("typing", HTMLDivElement).hidden = file !== null;
  find("chosen", HTMLParagraphElement).hidden = file === null;
  const leftOut = others > 0 ? ` (only the first of ${others + 1} files; print them one at a time)` : "";
  say(find("file-name", HTMLSpanElement), `${file?.name ?? ""}${leftOut}`);
  onChange(true);
}
