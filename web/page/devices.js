// A card for each device, of which one is chosen.

/** @import { Queue } from "./api.js" */
import { find, make, rowsIn, say } from "./dom.js";

const SVG = "http://www.w3.org/2000/svg";

/**
 * @param {(name: string) => void} onChoice
 * @returns {(queues: Queue[], chosen: Queue) => void}
 */
export function deviceCards(onChoice) {
  let chosenName = "";
  const show = rowsIn(find("devices", HTMLDivElement), (/** @type {Queue} */ queue) => queue.name, ({ name, family }) => {
    const id = `device-${name}`;
    const radio = make("input", { id, type: "radio", name: "device", value: name, className: "unseen" });
    radio.addEventListener("change", () => onChoice(name));
    const model = make("span", { className: "aside" });
    const status = make("span", { className: "status" });
    const remedy = make("span", { className: "remedy" });
    const label = make("label", { htmlFor: id }, icon(family), make("strong", {}, name), model, status, remedy);
    const element = make("div", { className: "device" }, radio, label);
    return {
      element,
      update(queue) {
        radio.checked = name === chosenName;
        element.dataset.state = queue.state;
        say(model, queue.model);
        say(status, queue.status);
        say(remedy, queue.remedy);
      },
    };
  });
  return (queues, chosen) => {
    chosenName = chosen.name;
    show(queues);
  };
}

/** @param {string} family @returns {SVGSVGElement} */
function icon(family) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "use")).setAttribute("href", `icons.svg#${family}`);
  return svg;
}
