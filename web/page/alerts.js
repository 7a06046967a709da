// Calls a person over when a job needs one: a chime, a notification, the title and the screen reader.

/** @import { Job, Queue } from "./api.js" */
import { find, say } from "./dom.js";

const CHIME_HZ = [660, 880, 1320];
const NOTE_SECONDS = 0.18;

const notifyButton = find("notify", HTMLButtonElement);
const announcer = find("announcer", HTMLParagraphElement);
/** @type {AudioContext | undefined} */
let audio;
/** What each job last said. It is unset until the first news. @type {Map<number, string> | undefined} */
let heard;

// A browser plays sound only for a page that has been touched.
for (const touch of ["click", "keydown"]) {
  addEventListener(touch, () => void (audio ??= new AudioContext()).resume(), { capture: true });
}

notifyButton.hidden = !isSecureContext || !("Notification" in window) || Notification.permission !== "default";
notifyButton.addEventListener("click", async () => {
  notifyButton.hidden = (await Notification.requestPermission()) !== "default";
});

/**
 * @param {Queue[]} queues
 * @param {(queue: Queue, job: Job) => void} onEnd hears of each job that has ended since the last call
 * @returns {void}
 */
export function followJobs(queues, onEnd) {
  const earlier = heard;
  heard = new Map();
  for (const queue of queues) {
    for (const job of queue.jobs) {
      const isHindered = job.state === "printing" && queue.state === "trouble";
      const hasEnded = job.actions.length === 0;
      const news = `${job.state} ${isHindered} ${job.state === "waiting" ? job.message : ""}`;
      heard.set(job.id, news);
      if (earlier?.get(job.id) === news || (hasEnded && !earlier)) continue;
      if (hasEnded) onEnd(queue, job);
      if (isHindered) call(queue, queue.remedy);
      else if (job.state === "waiting" || job.state === "failed") call(queue, job.message);
      // A job that was held before it began has no message, and its owner knows.
      else if (job.state === "held" && job.message && earlier) call(queue, job.message);
      else if (job.state === "done") say(announcer, `${queue.name}: job ${job.id} is done.`);
    }
  }
  const waiting = queues.find((queue) => queue.state === "waiting");
  document.title = waiting ? `● ${waiting.name} is waiting · Platen` : "Platen";
}

/** @param {Queue} queue @param {string} message @returns {void} */
function call(queue, message) {
  announcer.textContent = `${queue.name}: ${message}`;
  chime();
  if (!document.activeElement?.matches("textarea, input[type=text]")) find("activity", HTMLElement).scrollIntoView({ block: "nearest" });
  if ("Notification" in window && Notification.permission === "granted") void notify(queue.name, message);
}

/** @returns {void} */
function chime() {
  if (!audio) return;
  navigator.vibrate?.(200);
  for (const [place, frequency] of CHIME_HZ.entries()) {
    const start = audio.currentTime + place * NOTE_SECONDS;
    const end = start + 4 * NOTE_SECONDS;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio);
    volume.gain.setValueAtTime(0.3, start).exponentialRampToValueAtTime(0.001, end);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(end);
  }
}

/** @param {string} title @param {string} body @returns {Promise<void>} */
async function notify(title, body) {
  const details = { body, tag: title, renotify: true, icon: "icon.svg" };
  try {
    new Notification(title, details).addEventListener("click", () => focus());
  } catch {
    // Android lets only a service worker show one.
    await navigator.serviceWorker.register("notifier.js");
    await (await navigator.serviceWorker.ready).showNotification(title, details);
  }
}
