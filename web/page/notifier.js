// The service worker that Android needs for notifications. A tap on one brings the page forward.

const worker = /** @type {any} */ (self);

worker.addEventListener("notificationclick", (/** @type {any} */ event) => {
  event.notification.close();
  const pages = worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  event.waitUntil(pages.then((/** @type {any[]} */ [page]) => page?.focus() ?? worker.clients.openWindow("./")));
});
