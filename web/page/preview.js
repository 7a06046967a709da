// Keeps the preview in step with the document and its options, and prints what it shows.

/** @import { Preview, Queue, Sheet } from "./api.js" */
import { Refusal, ask, askJson, queuePath, reason } from "./api.js";
import { find, make, say, sayEach } from "./dom.js";
import { currentOptions, emptyChoice, showParts } from "./options.js";
import { SheetViewer, sheetNoun } from "./sheets.js";
import { currentSource } from "./source.js";

/** A conversion that is younger than this is left to finish, so that fast typing still shows. */
const WORTH_FINISHING_MS = 300;
const SLOW_MS = 500;
/** A second press this soon is part of the first. */
const DOUBLE_PRESS_MS = 1000;

const section = find("preview", HTMLElement);
const summary = find("summary", HTMLParagraphElement);
const outcome = find("outcome", HTMLParagraphElement);
const refusal = find("refusal", HTMLParagraphElement);
const printButton = find("print", HTMLButtonElement);
const reading = find("reading", HTMLDetailsElement);
const viewer = new SheetViewer(find("preview-sheets", HTMLDivElement), () => {
  showSheet(shown).catch((error) => (isForgotten(error) ? redraw() : say(refusal, reason(error))));
});

/** @type {{ queue: Queue, mostBytes: number } | undefined} */
let target;
/** @type {Preview | null} */
let shown = null;
/** @type {{ done: Promise<void>, stop: AbortController, stale: boolean } | null} */
let work = null;
let impatience = 0;
let isPrinting = false;

printButton.addEventListener("click", print);

/** @param {Queue} queue @param {number} mostBytes @returns {void} */
export function previewFor(queue, mostBytes) {
  if (target?.queue.name !== queue.name) {
    work?.stop.abort();
    show(null, "");
    reading.open = queue.family === "braille";
  }
  target = { queue, mostBytes };
  redraw();
}

/** @returns {void} */
export function redraw() {
  if (work) {
    const { stop } = work;
    work.stale = true;
    impatience ||= setTimeout(() => stop.abort(), WORTH_FINISHING_MS);
    return;
  }
  const stop = new AbortController();
  const slowness = setTimeout(() => say(summary, "Making the preview…"), SLOW_MS);
  section.ariaBusy = "true";
  const done = convert(stop.signal).finally(() => {
    const isStale = work?.stale;
    [slowness, impatience].forEach((timer) => clearTimeout(timer));
    [work, impatience, section.ariaBusy] = [null, 0, "false"];
    if (isStale) redraw();
  });
  work = { done, stop, stale: false };
}

/** For a change to the document or its options. @returns {void} */
export function redrawAfterEdit() {
  say(outcome, "");
  redraw();
}

/** @param {AbortSignal} signal @returns {Promise<void>} */
async function convert(signal) {
  const source = currentSource();
  if (!target || !source || emptyChoice()) return show(null, emptyChoice());
  if (source.body.size > target.mostBytes) {
    return show(null, `The file is larger than ${target.mostBytes / 2 ** 20} MiB. Print it in parts, or with lp.`);
  }
  const query = new URLSearchParams([...currentOptions(), ["title", source.title]]);
  try {
    /** @type {Preview} */
    const preview = await askJson(queuePath(target.queue, `preview?${query}`), { method: "POST", body: source.body, signal });
    viewer.number = Math.min(viewer.number, preview.sheets);
    await showSheet(preview, signal);
    show(preview, "");
    if (!work?.stale) showParts(preview.parts);
  } catch (error) {
    // To a page, a file that can't be read and a server that can't be reached look alike.
    const isReadable = await source.body.slice(0, 1).arrayBuffer().then(() => true, () => false);
    if (!signal.aborted) show(null, isReadable ? reason(error) : "The file has changed, or can't be read. Choose it again.");
  }
}

/** @param {Preview | null} preview @param {string} trouble @returns {void} */
function show(preview, trouble) {
  shown = preview;
  const [sheets, noun] = [preview?.sheets ?? 0, sheetNoun(target?.queue.family ?? "")];
  const amount = `${sheets} ${noun}${sheets === 1 ? "" : "s"}`;
  say(summary, preview && sheets > 0 ? `${amount}, in about ${spoken(preview.seconds)}` : "Nothing to print yet");
  say(refusal, trouble);
  sayEach(find("warnings", HTMLUListElement), preview?.warnings ?? []);
  sayEach(find("facts", HTMLUListElement), preview?.facts ?? []);
  viewer.setCount(sheets, noun);
  reading.hidden ||= sheets === 0;
  printButton.ariaDisabled = String(sheets === 0);
}

/** @param {Preview | null} preview @param {AbortSignal} [signal] @returns {Promise<void>} */
async function showSheet(preview, signal) {
  if (!preview?.sheets || !target) return;
  const number = (viewer.number ||= 1);
  const path = `previews/${preview.id}/sheets/${number}`;
  /** @type {[Sheet, Blob]} */
  const [{ page, lines }, picture] = await Promise.all([
    askJson(path, { signal }),
    ask(`${path}/picture`, { signal }).then((answer) => answer.blob()),
  ]);
  const isOutdated = !signal && (preview !== shown || number !== viewer.number);
  if (isOutdated) return;
  const from = page === null || page === number ? "" : `, from page or row ${page}`;
  viewer.show(picture, `Preview of ${sheetNoun(target.queue.family)} ${number} of ${preview.sheets}${from}`);
  const isBraille = target.queue.family === "braille";
  const rows = lines.flatMap(({ marks, print }) => [
    make("p", { className: isBraille ? "cells" : "" }, marks),
    ...(print ? [make("p", { className: "print" }, print)] : []),
  ]);
  find("lines", HTMLDivElement).replaceChildren(...rows);
  reading.hidden = lines.length === 0;
}

/** @returns {Promise<void>} */
async function print() {
  if (isPrinting) return;
  isPrinting = true;
  say(outcome, "");
  try {
    await send(shown?.warnings ?? []).catch((error) => {
      if (!isForgotten(error)) throw error;
      redraw();
      return send(shown?.warnings ?? []);
    });
  } catch (error) {
    say(refusal, reason(error));
  }
  isPrinting = false;
}

/** @param {string[]} seen the warnings that were showing when Print was pressed @returns {Promise<void>} */
async function send(seen) {
  const queue = target?.queue;
  while (work) await work.done;
  if (!shown?.sheets || !queue || queue.name !== target?.queue.name) return;
  if (shown.warnings.some((warning) => !seen.includes(warning))) {
    return say(refusal, "Nothing was printed, because there is a new warning. Read it, and press Print again.");
  }
  const { id } = await askJson(`previews/${shown.id}/print`, { method: "POST" });
  say(refusal, "");
  say(outcome, `Sent to ${queue.name} as job ${id}.`);
  await new Promise((resume) => setTimeout(resume, DOUBLE_PRESS_MS));
}

/** The server keeps only its latest previews. @param {unknown} error @returns {boolean} */
function isForgotten(error) {
  return error instanceof Refusal && error.status === 404;
}

/** @param {number} time in seconds @returns {string} */
function spoken(time) {
  const [seconds, minutes] = [Math.max(1, Math.round(time)), Math.round(time / 60)];
  if (seconds < 90) return `${seconds} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
