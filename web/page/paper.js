// In the demo, the simulated machine's paper as it is marked.

/** @import { Queue } from "./api.js" */
import { ask, queuePath } from "./api.js";
import { find } from "./dom.js";
import { SheetViewer, sheetNoun } from "./sheets.js";

const PAUSE_MS = 400;

const section = find("paper", HTMLElement);
const viewer = new SheetViewer(find("paper-sheets", HTMLDivElement), refresh);
/** @type {Queue | undefined} */
let queue;
let isStale = false;
let isRefreshing = false;

/** @param {Queue} latest @returns {void} */
export function showPaper(latest) {
  const count = latest.simulated_sheets ?? 0;
  if (queue?.name !== latest.name) viewer.show(null, "");
  if (queue?.name !== latest.name || queue.simulated_sheets !== count) viewer.number = count;
  const hasChanged = JSON.stringify(queue) !== JSON.stringify(latest);
  queue = latest;
  section.hidden = count === 0;
  viewer.setCount(count, sheetNoun(queue.family));
  if (hasChanged) void refresh();
}

/** @returns {Promise<void>} */
async function refresh() {
  isStale = true;
  if (isRefreshing) return;
  isRefreshing = true;
  while (queue?.simulated_sheets && (isStale || queue.state === "printing")) {
    isStale = false;
    const [asked, number] = [queue, viewer.number];
    const picture = await ask(queuePath(asked, `paper/${number}`)).then((it) => it.blob(), () => null);
    if (!picture) break;
    if (asked.name === queue.name) viewer.show(picture, `The simulator's ${sheetNoun(asked.family)} ${number}`);
    if (!isStale) await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  }
  isRefreshing = false;
}
