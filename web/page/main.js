// Listens to the server, and keeps the parts of the page in step with the chosen device.

/** @import { Form, Job, Queue } from "./api.js" */
import { followJobs } from "./alerts.js";
import { Refusal, ask, askJson, queuePath, reason } from "./api.js";
import { deviceCards } from "./devices.js";
import { find, say } from "./dom.js";
import { showJobs } from "./jobs.js";
import { forgetParts, showFields, watchOptions } from "./options.js";
import { showPaper } from "./paper.js";
import { previewFor, redrawAfterEdit } from "./preview.js";
import { suitSourceTo, watchSource } from "./source.js";

const RETRY_MS = 3000;

const connection = find("connection", HTMLParagraphElement);
const everything = find("everything", HTMLDivElement);
const showDevices = deviceCards((name) => {
  history.replaceState(null, "", `#${encodeURIComponent(name)}`);
  render();
});
/** @type {Queue[]} */
let queues = [];
/** The queue whose options are shown, or on their way. */
let prepared = "";

watchOptions(redrawAfterEdit);
watchSource((isNewDocument) => {
  if (isNewDocument) forgetParts();
  redrawAfterEdit();
});
addEventListener("hashchange", render);
// The defaults may have been changed meanwhile.
document.addEventListener("visibilitychange", () => document.hidden || prepareAgain());
listen();

/** @returns {void} */
function listen() {
  const events = new EventSource("api/events");
  events.addEventListener("message", ({ data }) => {
    /** @type {{ queues: Queue[], error?: string }} */
    const state = JSON.parse(data);
    say(connection, state.error ?? "");
    find("gate", HTMLFormElement).hidden = true;
    if (state.error) return;
    queues = state.queues;
    render();
    followJobs(queues, afterJob);
  });
  events.addEventListener("error", async () => {
    events.close();
    // The stream doesn't tell why it ended.
    const error = await ask("queues").then(() => null, (refusal) => refusal);
    const lacksToken = error instanceof Refusal && error.status === 401;
    find("gate", HTMLFormElement).hidden = !lacksToken;
    everything.hidden ||= lacksToken;
    say(connection, error && !lacksToken ? reason(error) : "");
    if (!lacksToken) setTimeout(listen, RETRY_MS);
  });
}

/** @returns {void} */
function render() {
  const isNamed = (/** @type {Queue} */ queue) => `#${encodeURIComponent(queue.name)}` === location.hash;
  const chosen = queues.find(isNamed) ?? queues.find((queue) => queue.name === prepared) ?? queues[0];
  find("nothing", HTMLElement).hidden = chosen !== undefined;
  everything.hidden = chosen === undefined;
  if (!chosen) return;
  everything.dataset.family = chosen.family;
  showDevices(queues, chosen);
  showJobs(queues, chosen);
  showPaper(chosen);
  if (prepared !== chosen.name) void prepare(chosen);
}

/** @param {Queue} queue @returns {Promise<void>} */
async function prepare(queue) {
  prepared = queue.name;
  const bench = find("bench", HTMLDivElement);
  // Until its options are here, Print would still send to the device that was chosen before.
  bench.inert = bench.dataset.queue !== queue.name;
  try {
    /** @type {Form} */
    const form = await askJson(queuePath(queue, "options"));
    if (prepared !== queue.name) return;
    suitSourceTo(queue, form);
    showFields(queue.name, form.fields);
    previewFor(queue, form.most_bytes);
    [bench.dataset.queue, bench.inert] = [queue.name, false];
  } catch (error) {
    say(connection, reason(error));
    setTimeout(prepareAgain, RETRY_MS);
  }
}

/** @returns {void} */
function prepareAgain() {
  const queue = queues.find(({ name }) => name === prepared);
  if (queue) void prepare(queue);
}

/** @param {Queue} queue @param {Job} job @returns {void} */
function afterJob(queue, job) {
  if (job.state !== "failed") return;
  say(find("job-trouble", HTMLParagraphElement), `Job ${job.id} on ${queue.name}: ${job.message}`);
  // The job may have found another wheel or head in the device, which the preview now goes by.
  if (queue.name === prepared) prepareAgain();
}
