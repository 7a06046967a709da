// The server's answers, and how to ask for them.

/**
 * @typedef {"continue" | "pause" | "resume" | "same-sheet" | "cancel"} Action
 * @typedef {"queued" | "printing" | "waiting" | "held" | "done" | "cancelled" | "failed"} JobState
 * @typedef {{ id: number, title: string, user: string, state: JobState, message: string,
 *   warnings: string, percent: number | null, actions: Action[] }} Job
 * @typedef {{ name: string, family: string, model: string, state: string, status: string,
 *   remedy: string, simulated_sheets: number | null, jobs: Job[] }} Queue
 * @typedef {{ name: string, label: string, default: string, hint: string, is_common: boolean,
 *   choices: { value: string, label: string }[] }} Field
 * @typedef {{ fields: Field[], most_bytes: number, sample: string | null }} Form
 * @typedef {{ option: string, value: string, label: string, within: string | null,
 *   is_chosen: boolean }} Part
 * @typedef {{ id: string, sheets: number, seconds: number, warnings: string[], facts: string[],
 *   parts: Part[] }} Preview
 * @typedef {{ page: number | null, lines: { marks: string, print: string }[] }} Sheet
 */

export class Refusal extends Error {
  /** @param {number} status is 0 if nothing answered @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path @param {RequestInit} [how] @returns {Promise<Response>} */
export async function ask(path, how) {
  const response = await fetch(`api/${path}`, how).catch(() => {
    throw new Refusal(0, "Platen's server doesn't answer. See that it is running, and that you are on its network.");
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => ({}));
  throw new Refusal(response.status, answer.error ?? `The server answered ${response.status}.`);
}

/** @param {string} path @param {RequestInit} [how] @returns {Promise<any>} */
export async function askJson(path, how) {
  return (await ask(path, how)).json();
}

/** @param {Queue} queue @param {string} rest @returns {string} */
export function queuePath(queue, rest) {
  return `queues/${encodeURIComponent(queue.name)}/${rest}`;
}

/** @param {unknown} error @returns {string} */
export function reason(error) {
  return error instanceof Error ? error.message : String(error);
}
