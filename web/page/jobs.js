// The jobs in hand on every device, with their buttons, and the chosen device's recent ones.

/** @import { Action, Job, JobState, Queue } from "./api.js" */
/** @import { Row } from "./dom.js" */
import { ask, reason } from "./api.js";
import { find, make, rowsIn, say } from "./dom.js";

/** @typedef {{ job: Job, queue: Queue }} Entry */

/** @type {Record<JobState, string>} */
const STATES = {
  queued: "Queued",
  printing: "Printing",
  waiting: "Waiting for you",
  held: "Held",
  done: "Done",
  cancelled: "Cancelled",
  failed: "Failed",
};
/** @type {Record<Action, string>} */
const ACTIONS = {
  continue: "Continue",
  pause: "Pause",
  resume: "Resume",
  "same-sheet": "Resume on the same sheet",
  cancel: "Cancel",
};
/** A second tap this soon is part of the first. */
const DOUBLE_TAP_MS = 600;

const trouble = find("job-trouble", HTMLParagraphElement);
const activeList = find("active-jobs", HTMLUListElement);
const showActive = rowsIn(activeList, ({ job }) => job.id, jobRow);
const showEnded = rowsIn(find("ended-jobs", HTMLUListElement), ({ job }) => job.id, jobRow);
let lastTap = -Infinity;

/** @param {Queue[]} queues @param {Queue} chosen @returns {void} */
export function showJobs(queues, chosen) {
  const entries = queues.flatMap((queue) => queue.jobs.map((job) => ({ job, queue })));
  const active = entries.filter(({ job }) => job.actions.length > 0);
  const ended = entries.filter(({ job, queue }) => job.actions.length === 0 && queue === chosen);
  const hadFocus = activeList.contains(document.activeElement);
  showActive(active.sort((a, b) => Number(a.job.state === "queued") - Number(b.job.state === "queued")));
  showEnded(ended);
  find("activity", HTMLElement).hidden = active.length === 0;
  find("history", HTMLElement).hidden = ended.length === 0;
  if (hadFocus && !activeList.contains(document.activeElement)) {
    document.getElementById(`device-${chosen.name}`)?.focus({ preventScroll: true });
  }
}

/** @param {Entry} first @returns {Row<Entry>} */
function jobRow(first) {
  let { job } = first;
  let isPausing = false;
  const title = make("h3", { id: `job-${job.id}` });
  const status = make("span", { className: "status" });
  const where = make("span", { className: "aside" });
  const message = make("p", { className: "message" });
  const warnings = make("p", { className: "aside" });
  const bar = make("progress", { max: 100 });
  bar.setAttribute("aria-labelledby", title.id);
  const actions = make("div", { className: "actions" });
  const words = make("div", { className: "words" }, title, make("p", {}, status, where), message, bar, warnings);
  const element = make("li", { className: "job", tabIndex: -1 }, words, actions);

  /** @param {Action} action @returns {Promise<void>} */
  async function act(action) {
    if (performance.now() - lastTap < DOUBLE_TAP_MS) return;
    lastTap = performance.now();
    say(trouble, "");
    const seen = action === "continue" ? `?${new URLSearchParams({ message: job.message })}` : "";
    try {
      await ask(`jobs/${job.id}/${action}${seen}`, { method: "POST" });
      isPausing = action === "pause" && job.state === "printing";
      if (isPausing) say(warnings, pauseNotice(first.queue));
    } catch (error) {
      say(trouble, reason(error));
    }
  }

  const showActions = rowsIn(actions, (/** @type {Action} */ action) => action, (action) => {
    const className = action === "continue" || action === "resume" ? "primary" : "";
    const button = make("button", { type: "button", className }, ACTIONS[action]);
    button.dataset.action = action;
    button.setAttribute("aria-describedby", title.id);
    button.addEventListener("click", () => act(action));
    return { element: button, update() {} };
  });

  return {
    element,
    update({ queue, job: latest }) {
      job = latest;
      isPausing &&= job.state === "printing";
      element.dataset.state = job.state;
      say(title, job.title || `Job ${job.id}`);
      say(status, STATES[job.state]);
      say(where, ["", queue.name, `job ${job.id}`, ...(job.user ? [job.user] : [])].join(" · "));
      say(message, job.message);
      say(warnings, isPausing ? pauseNotice(queue) : job.warnings);
      bar.hidden = job.percent === null;
      bar.value = job.percent ?? 0;
      const hadFocus = actions.contains(document.activeElement);
      showActions(job.actions);
      if (hadFocus && !actions.contains(document.activeElement)) element.focus({ preventScroll: true });
    },
  };
}

/** @param {Queue} queue @returns {string} */
function pauseNotice({ family }) {
  return family === "plotter" ? "It pauses at the end of this stroke." : "It pauses before its next sheet, if it has one.";
}
